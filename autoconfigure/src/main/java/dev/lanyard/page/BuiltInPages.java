package dev.lanyard.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lanyard.LoginPage;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.Hashes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.ClassPathResource;
import org.springframework.web.util.HtmlUtils;

/** The default pages: no script, and every value escaped. */
public final class BuiltInPages {

    private static final String DOCUMENT = """
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            %s<title>%s</title>
            %s
            </head>
            <body>
            <main>
            <h1>%2$s</h1>
            %s
            </main>
            </body>
            </html>
            """;

    private static final Supplier<String> CSS = Deferred.of(BuiltInPages::readStylesheet);

    private final String style;

    private BuiltInPages(String style) {
        this.style = style;
    }

    public static BuiltInPages linkingTo(String stylesheet) {
        return new BuiltInPages("<link rel=\"stylesheet\" href=\"" + escape(stylesheet) + "\">");
    }

    /** For a page that can appear on any route, where no route of ours need be within reach. */
    public static BuiltInPages withInlineStyle() {
        return new BuiltInPages("<style>" + stylesheet() + "</style>");
    }

    /** The Content-Security-Policy that allows that style and nothing else. */
    public static String inlineStylePolicy() {
        return "default-src 'none'; style-src 'sha256-"
                + Base64.getEncoder().encodeToString(Hashes.sha256(stylesheet()))
                + "'; base-uri 'none'; frame-ancestors 'none'";
    }

    public static String stylesheet() {
        return CSS.get();
    }

    private static String readStylesheet() {
        try {
            // A browser hashes a style after turning its line ends into newlines.
            return new ClassPathResource("pages.css", BuiltInPages.class)
                    .getContentAsString(UTF_8)
                    .replace("\r", "");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public String forward(String url) {
        return page(
                "<meta http-equiv=\"refresh\" content=\"0; url=" + escape(url) + "\">\n",
                "One moment",
                "<p>" + link(url, "Continue", "button") + "</p>");
    }

    public String chooser(List<LoginPage.Choice> choices) {
        String items = choices.stream()
                .map(choice -> "<li>" + link(choice.redirectHref(), choice.label(), "button") + "</li>")
                .collect(Collectors.joining("\n"));
        return page("", "Log in", "<p>Choose where your account is.</p>\n<ul>\n" + items + "\n</ul>");
    }

    public String error(String code, String message, String retryHref) {
        return refusal("That did not work", message, code, new Link(retryHref, "Try again"));
    }

    public String refusal(String title, String message, String code, @Nullable Link next) {
        String button = next == null ? "" : "<p>" + link(next.href(), next.text(), "button") + "</p>\n";
        return page(
                "",
                escape(title),
                "<p>" + escape(message) + "</p>\n" + button + "<p class=\"note\">Error code: <code>" + escape(code)
                        + "</code></p>");
    }

    public String confirmLogout(String action, String cancelHref) {
        return page(
                "",
                "Log out?",
                "<p>A link on another site asked to log you out.</p>\n<form method=\"post\" action=\"" + escape(action)
                        + "\"><button class=\"button\">Log out</button></form>\n<p>"
                        + link(cancelHref, "Stay logged in", "button quiet") + "</p>");
    }

    private String page(String head, String title, String content) {
        return DOCUMENT.formatted(head, title, style, content);
    }

    private static String link(String href, String text, String style) {
        return "<a class=\"" + style + "\" href=\"" + escape(href) + "\">" + escape(text) + "</a>";
    }

    private static String escape(String text) {
        return HtmlUtils.htmlEscape(text, UTF_8.name());
    }

    /** Where a button leads, and what it says. */
    public record Link(String href, String text) {}
}
