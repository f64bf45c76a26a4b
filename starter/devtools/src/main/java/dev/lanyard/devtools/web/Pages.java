package dev.lanyard.devtools.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The frame, the files and the headers of every page. */
public final class Pages {

    public static final String STYLE = "console.css";
    public static final String SCRIPT = "console.js";
    public static final String HTML = "text/html;charset=UTF-8";

    /** The field of every form that shows that one of our pages sent it. */
    public static final String FORM_TOKEN = "form-token";

    public static final Html LOGO = Html.of("""
            <svg class="logo" viewBox="0 0 24 24" aria-hidden="true"><path d="M6 1l6 9 6-9"/><rect x="5" y="10" width="14" height="13" rx="2.5"/><circle cx="12" cy="15" r="1.4"/><path d="M9 19.5h6"/></svg>""");

    private Pages() {}

    /** With no CORS header among them, no other origin can read an answer. {@code formAction} is a CSP source list. */
    public static Map<String, String> headers(String formAction) {
        return Map.of(
                "Content-Security-Policy",
                        "default-src 'none'; style-src 'self'; script-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'; form-action "
                                + formAction,
                "Cache-Control", "no-store",
                "Cross-Origin-Opener-Policy", "same-origin",
                "Cross-Origin-Resource-Policy", "same-origin",
                // With no-referrer, a browser would send our own forms with "Origin: null".
                "Referrer-Policy", "same-origin",
                "X-Content-Type-Options", "nosniff",
                "X-Frame-Options", "DENY");
    }

    /** {@code base} is the path below which the style sheet and the script are served. */
    public static Html document(String title, String base, Html body) {
        return Html.of("""
                <!doctype html>
                <html lang="en">
                <head>
                <meta charset="utf-8">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <title>{} · Lanyard</title>
                <link rel="icon" href="data:,">
                <link rel="stylesheet" href="{}/{}">
                <script src="{}/{}" defer></script>
                </head>
                <body>{}</body>
                </html>
                """, title, base, STYLE, base, SCRIPT, body);
    }

    /** A page with one card in its middle. */
    public static Html dialog(String title, String base, Html content) {
        return document(
                title,
                base,
                Html.of(
                        "<main class=\"dialog\"><p class=\"brand\">{}Lanyard {}</p><h1>{}</h1>{}</main>",
                        LOGO,
                        Html.tag("warn", "development"),
                        title,
                        content));
    }

    public static Html formToken(String value) {
        return Html.of("<input type=\"hidden\" name=\"{}\" value=\"{}\">", FORM_TOKEN, value);
    }

    /** The style sheet or the script, by its name; null for any other name. */
    public static @Nullable Asset asset(String name) {
        if (!name.equals(STYLE) && !name.equals(SCRIPT)) {
            return null;
        }
        try (InputStream in = requireNonNull(Pages.class.getResourceAsStream(name))) {
            return new Asset(
                    (name.equals(STYLE) ? "text/css" : "text/javascript") + ";charset=UTF-8",
                    new String(in.readAllBytes(), UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A file that pages link to. */
    public record Asset(String type, String text) {}
}
