package dev.lanyard.manual;

import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.SharedCookies;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds each guide's application from its page, and does what the page tells its reader to do. */
class GuideTests {

    private static final String OTHER_ORIGIN = "Serve the page from another origin";

    private final TestClock clock = new TestClock();
    private final Browser browser = new Browser();

    @AutoClose
    private final TestProvider provider = new TestProvider(clock);

    @TempDir
    private Path folder;

    /** The guide as a reader fills it in, once they have registered its client at the provider. */
    static Page guide(String name, TestProvider provider) {
        provider.isClient =
                call -> "notes".equals(call.get("client_id")) && "your-client-secret".equals(call.get("client_secret"));
        String cookieSecret = SharedCookies.SECRET.replace(' ', '-');
        return Page.guide(name)
                .with("https://login.example.com/realms/main", provider.iss)
                .with("$(openssl rand -base64 48)", cookieSecret)
                .with("your-cookie-secret", cookieSecret);
    }

    @Test
    void protectAnApi() throws Exception {
        try (ExampleProject project = new ExampleProject(folder, guide("protect-an-api", provider))) {
            String url = project.start(clock);
            String[] user = bearer("aud", "notes-api");
            String[] admin = bearer("aud", "notes-api", "realm_access", map("roles", List.of("admin")));

            browser.get(url + "/api/about").hasStatus(200);
            browser.get(url + "/api/me").isProblem(401, "token_missing");
            browser.get(url + "/api/me", user).isUser("ada");
            browser.get(url + "/api/me", bearer("aud", "another-api")).isProblem(401, "token_invalid");
            browser.send("DELETE", url + "/api/notes", null, user).isProblem(403, "access_denied");
            browser.send("DELETE", url + "/api/notes", null, admin).hasStatus(200);
        }
    }

    @Test
    void logInToAServerRenderedApp() throws Exception {
        provider.idClaims = new Object[] {"name", "Ada <Lovelace>"};
        try (ExampleProject project = new ExampleProject(folder, guide("log-in-to-a-server-rendered-app", provider))) {
            String url = project.start(clock);

            assertThat(browser.visit(url + "/").body()).contains("'/.oauthRedirect?requestedUrl=/notes'");
            assertThat(new Browser()
                            .visit(url + "/.oauthRedirect?requestedUrl=/notes")
                            .body())
                    .contains("Notes of");
            assertThat(browser.visit(url + "/notes").body()).contains("Notes of Ada &lt;Lovelace&gt;");
            assertThat(provider.last("/authorize").get("redirect_uri")).isEqualTo(url + "/.oauthCallback");
            assertThat(provider.last("/authorize").get("scope")).contains("profile");

            clock.advanceSeconds(provider.lifetime);
            assertThat(browser.visit(url + "/").body()).contains("Your notes");
            assertThat(provider.refreshes()).isOne();

            browser.visit(browser.post(url + "/.oauthLogout", "Origin", url).destination());
            assertThat(provider.last("/logout").get("post_logout_redirect_uri")).isEqualTo(url + "/");
            assertThat(browser.visit(url + "/").body()).contains("Log in");
        }
    }

    @Test
    void comingFromSpringSecurity() throws Exception {
        try (ExampleProject project = new ExampleProject(folder, guide("coming-from-spring-security", provider))) {
            String url = project.start(clock);

            assertThat(browser.get(url + "/notes/ada", bearer("aud", "notes-api"))
                            .body())
                    .isEqualTo("ada reads the notes of ada");
            browser.get(url + "/notes/bo", bearer("aud", "notes-api")).isProblem(403, "access_denied");
            browser.get(url + "/notes/bo", bearer("aud", "notes-api", "groups", List.of("admin")))
                    .hasStatus(200);
            browser.get(url + "/notes/ada", bearer("aud", "another-api")).isProblem(401, "token_invalid");
        }
    }

    @Test
    void askForAStrongerLogin() throws Exception {
        provider.idClaims = new Object[] {"acr", "gold"};
        try (ExampleProject project = new ExampleProject(
                folder, guide("log-in-to-a-server-rendered-app", provider), Page.guide("ask-for-a-stronger-login"))) {
            String url = project.start(clock);

            assertThat(browser.visit(url + "/payments").body()).isEqualTo("Your payments");
            browser.visit(url + "/account").isErrorPage(403, "step_up_failed");
        }
    }

    @Test
    void logInToASinglePageApp() throws Exception {
        Page guide = guide("log-in-to-a-single-page-app", provider).before(OTHER_ORIGIN);
        try (ExampleProject project = new ExampleProject(folder, guide)) {
            String url = project.start(clock);

            assertThat(browser.visit(url + "/").hasStatus(200).body()).contains("/assets/app.js");
            browser.get(url + "/assets/app.js").hasStatus(200);
            browser.get(url + "/api/me").isProblem(401, "token_missing");

            assertThat(browser.visit(url + "/.oauthRedirect?requestedUrl=" + url + "/")
                            .url())
                    .isEqualTo(url + "/");
            browser.get(url + "/api/me").isUser("ada");
            assertThat(addNote(url, url).json()).isEqualTo(map("author", "ada", "text", "Buy milk"));
            addNote(url, "https://elsewhere.example").isProblem(403, "origin_forbidden");

            browser.visit(url + "/.oauthLogout");
            browser.get(url + "/api/me").isProblem(401, "token_missing");
        }
    }

    @Test
    void serveASinglePageAppFromAnotherOrigin() throws Exception {
        String page = "http://localhost:5173";
        try (ExampleProject project = new ExampleProject(folder, guide("log-in-to-a-single-page-app", provider))) {
            String url = project.start(clock);

            // Nothing serves the page here, so the browser stops before it.
            Reply callback = browser.visitUntil(url + "/.oauthRedirect?requestedUrl=" + page + "/inbox", "/inbox");
            assertThat(callback.destination()).isEqualTo(page + "/inbox");

            Reply added = addNote(url, page).hasStatus(200);
            assertThat(added.header("Access-Control-Allow-Origin")).isEqualTo(page);
            assertThat(added.header("Access-Control-Allow-Credentials")).isEqualTo("true");

            browser.visit(browser.get(url + "/.oauthLogout", "Sec-Fetch-Site", "same-site", "Referer", page + "/")
                    .destination());
            assertThat(provider.last("/logout").get("post_logout_redirect_uri")).isEqualTo(page + "/");
        }
    }

    @Test
    void testYourApplication() throws Exception {
        Page guide = Page.guide("test-your-application").before("If your application has a browser login");
        try (ExampleProject project = new ExampleProject(folder, guide)) {
            assertThat(project.runTests("NotesApiTests")).isEqualTo(3);
            assertThat(project.runTests("NotesServerTests")).isEqualTo(2);
        }
    }

    @Test
    void testAnApplicationWithABrowserLogin() throws Exception {
        try (ExampleProject project = new ExampleProject(
                folder, guide("log-in-to-a-server-rendered-app", provider), Page.guide("test-your-application"))) {
            assertThat(project.runTests("NotesServerTests")).isEqualTo(2);
            assertThat(provider.calls).isEmpty();
        }
    }

    private String[] bearer(Object... claims) {
        return new String[] {"Authorization", "Bearer " + provider.token(claims)};
    }

    private Reply addNote(String url, String origin) {
        return browser.send(
                "POST",
                url + "/api/notes",
                "{\"text\":\"Buy milk\"}",
                "Content-Type",
                "application/json",
                "Origin",
                origin);
    }
}
