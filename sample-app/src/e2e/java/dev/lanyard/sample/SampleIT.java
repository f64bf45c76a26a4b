package dev.lanyard.sample;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** The sample as it comes, with the development provider. Leaves screenshots in target/e2e. */
class SampleIT {
    @AutoClose
    private static final SampleServer APP = new SampleServer("lanyard.dev.token-lifetime=30m");

    private static HttpServer foreignSite;

    @AutoClose
    private Chromium browser;

    @BeforeAll
    static void startForeignSite() throws IOException {
        byte[] page = """
                <!doctype html>
                <form method="post" action="%1$s/write">
                  <input name="title" value="Forged"><input name="body" value="Text"><button>Send</button>
                </form>
                <a href="%1$s/.oauthLogout">Log out</a>
                """.formatted(APP.url()).getBytes(UTF_8);
        foreignSite = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        foreignSite.createContext("/", exchange -> {
            try (exchange) {
                exchange.getResponseHeaders().add("Content-Type", "text/html");
                exchange.sendResponseHeaders(200, page.length);
                exchange.getResponseBody().write(page);
            }
        });
        foreignSite.start();
    }

    @AfterAll
    static void stopForeignSite() {
        foreignSite.stop(0);
    }

    @BeforeEach
    void startBrowser() throws IOException {
        browser = new Chromium();
    }

    @AfterEach
    void noPageBrokeItsContentSecurityPolicy() {
        assertThat(browser.policyViolations()).isEmpty();
    }

    @Test
    void logInPostCommentAndLogOut() throws IOException {
        browser.open(APP.url());
        browser.awaitText("Hello, stranger", "development user");
        browser.checkLayout("home");

        browser.logInAs(APP.url(), "alice");
        browser.type("#deny [name=username]", "carol");
        browser.click("#deny button");
        browser.awaitText("carol is denied posts:write");
        browser.checkLayout("dashboard");

        browser.publish("My first post", "Logged in through a real OpenID provider, with no session on the server.");
        browser.type("article [name=body]", "And a comment.");
        browser.click("article button");
        browser.awaitText("Hello, Alice", "Alice And a comment.");
        browser.checkLayout("posts");
        assertThat(browser.evaluate("document.cookie")).isEqualTo("");

        browser.click("#logout");
        browser.awaitText("Hello, stranger", "My first post");
        browser.click("#login");
        browser.find("[name=user]");
    }

    @Test
    void aForeignPagesFormIsRefused() {
        browser.logInAs(APP.url(), "bob");
        browser.open(foreignUrl());
        browser.click("button");
        browser.awaitText("origin_forbidden");
        assertThat(APP.client().get("/api/posts").body()).doesNotContain("Forged");
    }

    @Test
    void aForeignLogoutLinkAsksFirst() throws IOException {
        browser.logInAs(APP.url(), "bob");
        browser.open(foreignUrl());
        browser.click("a");
        checkBuiltInPage("logout", "Log out?");
        browser.click("a.button");
        browser.awaitText("Hello, Bob");

        browser.open(foreignUrl());
        browser.click("a");
        browser.click("button.button");
        browser.awaitText("Hello, stranger");
    }

    @Test
    void aFailedLoginOffersARetry() throws IOException {
        browser.open(APP.url() + "/.oauthCallback?code=old&state=old");
        checkBuiltInPage("error", "login_expired");
        browser.click("a.button");
        browser.choose("bob");
        browser.awaitText("Hello, Bob");
    }

    @Test
    void twoIssuersGiveAChoice() throws IOException {
        int port = Program.freePort();
        Map<String, String> client = Map.of("token_endpoint_auth_method", "none");
        try (OidcProvider first = new OidcProvider("http://localhost:" + port, client);
                OidcProvider second = new OidcProvider("http://localhost:" + port, client);
                SampleServer app = new SampleServer(
                        "server.port=" + port,
                        "OAUTH_URLS=" + first.url() + "," + second.url(),
                        "OAUTH_COOKIE_CLIENT_ID=blog",
                        "JWT_TRUSTED_CLIENTIDS=blog")) {
            browser.open(app.url() + "/dashboard");
            checkBuiltInPage("chooser", "Choose");
            browser.click("li:last-child a");
            browser.submitLogin("olu", "any");
            browser.awaitText("New post", second.url());
        }
    }

    @Test
    void swaggerUiSendsTheTokenFromItsAuthorizeButton() {
        String token = APP.client()
                .json("POST", "/api/auth/register", Map.of("username", "dana", "password", "correct horse"))
                .at("/accessToken");
        browser.open(APP.url());
        browser.click("nav a");
        browser.click("[data-path='/api/me']");
        browser.click(".try-out__btn");
        browser.click(".execute");
        browser.awaitText("token_missing");

        browser.click(".auth-wrapper .authorize");
        browser.type(".modal-ux input", token);
        browser.click(".modal-ux .authorize");
        browser.click(".modal-ux .btn-done");
        browser.click(".execute");
        browser.awaitText("\"username\": \"dana\"");
    }

    @Test
    void theConsoleLogsInRefreshesAndExplains() throws IOException {
        browser.open(APP.url() + "/.lanyard");
        browser.awaitText("/dashboard");
        browser.checkLayout("console-routes");
        browser.press("/", "users:man");
        assertThat(browser.find("table").getText()).contains("users:manage").doesNotContain("/dashboard");

        browser.click("header .user");
        browser.click("#login");
        browser.awaitText("Log in to blog");
        browser.checkLayout("provider");
        browser.press(Keys.TAB, Keys.TAB, Keys.TAB, Keys.ENTER);
        browser.awaitText("Tokens until", "carol");
        String first = tokenId();
        browser.click("[value=expire]");
        browser.awaitText("The next request");
        assertThat(tokenId()).isNotEqualTo(first).isNotEmpty();

        browser.click("#users [value=alice]");
        browser.awaitText("Authorization: Bearer eyJ");
        browser.checkLayout("console-session");
        browser.click("[name=token]");
        browser.awaitText("Accepted as alice");
        browser.checkLayout("console-token");

        browser.click("header .user");
        browser.click("#logout");
        browser.awaitText("Nobody is logged in");
        assertThat(tokenId()).isEmpty();
        for (String page : List.of("issuers", "checkup", "refusals")) {
            browser.click("nav [href$=" + page + "]");
            browser.find("[href$=" + page + "][aria-current=page]");
            browser.checkLayout("console-" + page);
        }
        browser.awaitText("GET /api/me", "token_missing");
    }

    @Test
    void theConsoleIsDarkWhereTheBrowserIs() throws IOException {
        String brightness = "Math.max(...getComputedStyle(document.body).backgroundColor.match(/\\d+/g))";
        browser.open(APP.url() + "/.lanyard");
        assertThat((Long) browser.evaluate(brightness)).isGreaterThan(200);

        try (Chromium dark = new Chromium("--blink-settings=preferredColorScheme=0")) {
            dark.open(APP.url() + "/.lanyard/session");
            assertThat((Long) dark.evaluate(brightness)).isBetween(1L, 50L);
            dark.checkLayout("console-dark");
        }
    }

    @Test
    void aPageOnAnotherPortCanNeitherReadNorOpenTheConsole() {
        String console = APP.url() + "/.lanyard/session";
        browser.open(foreignUrl().replace("127.0.0.1", "localhost"));
        assertThat(browser.evaluate("fetch('" + console + "').then(answer => answer.text(), failure => failure.name)"))
                .isEqualTo("TypeError");
        browser.evaluate("location.assign('" + console + "')");
        browser.awaitText("Another site sent you here");
        browser.click("a.button");
        browser.awaitText("Decided by");
    }

    /** Asks from a page of the blog, since the console's policy lets no script fetch, and goes back. */
    private String tokenId() {
        browser.open(APP.url());
        String id = browser.me().at("/claims/jti").asString("");
        browser.open(APP.url() + "/.lanyard/session");
        return id;
    }

    private void checkBuiltInPage(String name, String text) throws IOException {
        browser.awaitText(text);
        Program.eventually().until(() -> browser.evaluate("getComputedStyle(document.body).display"), "grid"::equals);
        browser.checkLayout(name);
    }

    private static String foreignUrl() {
        return "http://127.0.0.1:" + foreignSite.getAddress().getPort();
    }
}
