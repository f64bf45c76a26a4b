package dev.lanyard.devtools.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lanyard.devtools.web.Html;
import dev.lanyard.devtools.web.Pages;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;

/**
 * Picks the page for a request, and puts the navigation around it.
 *
 * @param username who is logged in with a request's cookies, if anybody is
 */
record Console(String application, Function<Visit, @Nullable String> username, List<ConsolePage> pages) {

    static final String PATH = "/.lanyard";

    void serve(String name, Visit visit) throws IOException {
        Pages.Asset asset = Pages.asset(name);
        ConsolePage page = pages.stream()
                .filter(each -> name.isEmpty() || each.name().equals(name))
                .findFirst()
                .orElse(null);
        if (asset != null) {
            visit.send(asset.type(), asset.text().getBytes(UTF_8));
        } else if (page == null) {
            visit.refuse(HttpStatus.NOT_FOUND, "No such page", "The console has no page at this address.");
        } else {
            Html content = page.render(visit);
            if (!visit.isRedirected()) {
                visit.send(
                        Pages.HTML,
                        Pages.document(page.title(), visit.base(), frame(page, content, visit))
                                .bytes());
            }
        }
    }

    private Html frame(ConsolePage current, Html content, Visit visit) {
        Stream<Html> tabs = pages.stream()
                .map(page -> Html.of(
                        "<a href=\"{}/{}\" aria-current=\"{}\">{}{}</a>",
                        visit.base(),
                        page.name(),
                        page.equals(current) ? "page" : "false",
                        page.title(),
                        page.badge()));
        String user = username.apply(visit);
        return Html.of(
                """
                <a class="skip" href="#content">Skip to the content</a>
                <header>
                <div class="bar"><a class="brand" href="{}">{}Lanyard</a><a class="application" href="{}/">{}</a>{}
                <a class="user {}" href="{}/session">{}</a></div>
                <nav aria-label="Console">{}</nav>
                </header>
                <main id="content">{}</main>
                """,
                visit.base(),
                Pages.LOGO,
                visit.root(),
                application.isEmpty() ? "Your application" : application,
                Html.tag("warn", "development"),
                user == null ? "out" : "in",
                visit.base(),
                user == null ? "Not logged in" : user,
                tabs,
                content);
    }
}
