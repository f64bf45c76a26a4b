package dev.lanyard.devtools;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.context.ConfigurableApplicationContext;

/** An application with no issuer but its own signer, below a context path, behind Tomcat's forwarded-header valve. */
class ConsoleTests {

    @AutoClose
    private static final ConfigurableApplicationContext APP = Shop.start(
            Shop.class,
            "lanyard.dev.force=true",
            "lanyard.strict=true",
            "spring.application.name=shop",
            "server.servlet.context-path=/shop",
            "server.forward-headers-strategy=native",
            "lanyard.rate-limit.limit=10000",
            "lanyard.signer.secret=a secret of at least thirty-two bytes",
            "lanyard.signer.issuer=shop",
            "lanyard.signer.kinds.access.lifetime=5m",
            "lanyard.dev.users[0].username=ada",
            "lanyard.dev.users[0].roles=admin,user",
            "lanyard.dev.users[0].claims.email_verified=true",
            "lanyard.dev.users[0].claims.org.teams[0]=red",
            "lanyard.dev.users[1].username=<img src=x>",
            "lanyard.dev.users[1].roles=<script>");

    private final Browser browser = new Browser(Shop.urlOf(APP) + "/shop");

    @Test
    void oneClickLogsInWithTheUsersRolesAndClaims() {
        assertThat(browser.logIn("/home", "ada").body()).isEqualTo("Hello, ada [admin, user]");
        assertThat(browser.get("/claims").json())
                .containsEntry("email_verified", true)
                .containsEntry("org", Map.of("teams", List.of("red")))
                .containsEntry("name", "Ada");
    }

    @Test
    void aStepUpIsOneMoreClick() {
        browser.logIn("/home", "ada");
        assertThat(browser.logIn("/vault", "ada").body()).isEqualTo("The vault");
    }

    @Test
    void tokensAreOnlyForCallersWhoCanReachTheProvider() {
        assertThat(browser.submit(browser.get("/.lanyard/session"), "user", "ada")
                        .text())
                .contains("Log in above")
                .doesNotContain("Bearer");
    }

    @Test
    void noPartOfTheAddressGetsIntoThePage() {
        String address = Shop.urlOf(APP) + "/shop;$(id)/.lanyard/session";
        assertThat(browser.get(address).body())
                .contains("/shop/.lanyard/session")
                .doesNotContain("$(id)");
        assertThat(browser.get(address, "Sec-Fetch-Site", "cross-site").body()).doesNotContain("$(id)");
    }

    @Test
    void aLongPathIsRefusedLikeAnyOther() {
        assertThat(browser.get("/eyJ" + ".a".repeat(10_000)).status()).isEqualTo(401);
    }

    @Test
    void theCurlLineWorks() {
        browser.logIn("/home", "ada");
        Browser.Page page = browser.submit(browser.get("/.lanyard/session"), "user", "ada", "path", "staff");
        assertThat(browser.get(
                                page.find("curl -i &quot;(.*?)&quot;"),
                                "Authorization",
                                page.find("Authorization: (.*?)&quot;"))
                        .body())
                .isEqualTo("Staff");
        assertThat(browser.submit(page, "user", "ada", "path", "/\"$(id)").text())
                .contains("percent-encode")
                .doesNotContain("curl");
        assertThat(browser.get("/.lanyard/session?user=ada").text()).doesNotContain("curl");
    }

    @Test
    void expiringMakesTheNextRequestRefreshEachTime() {
        browser.logIn("/home", "ada");
        Set<Object> tokenIds =
                new HashSet<>(Set.of(browser.get("/claims").json().get("jti")));
        for (int i = 0; i < 2; i++) {
            Browser.Page page = browser.submit(browser.get("/.lanyard/session"), "action", "expire");
            assertThat(page.text()).contains("expired The next request");
            assertThat(page.header("Set-Cookie")).isNull();
            tokenIds.add(browser.get("/claims").json().get("jti"));
            tokenIds.add(browser.get("/claims").json().get("jti"));
        }
        assertThat(tokenIds).hasSize(3);
    }

    @Test
    void logsInAndOutFromTheConsole() {
        Browser.Page page = browser.logIn(
                Shop.urlOf(APP) + browser.get("/.lanyard/session").find("id=\"login\"[^>]* href=\"([^\"]+)"), "ada");
        assertThat(page.text()).contains("User ada Roles admin user");
        assertThat(browser.follow(browser.post(
                                Shop.urlOf(APP) + page.find("action=\"([^\"]+oauthLogout[^\"]*)"), Map.of()))
                        .text())
                .contains("Nobody is logged in");
        assertThat(browser.get("/claims").status()).isEqualTo(401);
    }

    @Test
    void listsWhatIsInForceOnEachRoute() {
        assertThat(browser.get("/.lanyard").text())
                .contains(
                        "GET /claims Shop#claims required the default 10000 per 1m, shared",
                        "GET /offers Shop#offers optional an annotation 5 failures per 1m30s 10000 per 1m, shared",
                        "POST /refunds Shop#refund required the default orders:refund",
                        "hasRole('admin') role user",
                        "login-redirect an annotation step-up acr_values=gold, max_age=60",
                        "/.oauthCallback built-in exempt",
                        "role auditor",
                        "calls them Ledger#close an annotation ledger:close",
                        "Ledger#reopen an annotation a user step-up acr_values=gold From Lanyard");
        assertThat(browser.get("/.lanyard/routes?q=ORDERS+post").text())
                .contains("/refunds", " 1 of ")
                .doesNotContain("/claims");
    }

    @Test
    void explainsRefusalsWithoutTokensOrQueries() {
        browser.logIn("/home", "<img src=x>");
        String token =
                browser.submit(browser.get("/.lanyard/session"), "user", "ada").find("Bearer (.*?)&quot;");
        browser.post("/refunds?card=4111", Map.of());
        browser.get("/offers", "Authorization", "Bearer " + token.substring(0, token.length() - 8) + "AAAAAAAA");
        new Browser(Shop.urlOf(APP)).get("/shop/reset/" + token);
        Browser.Page page = browser.get("/.lanyard/refusals");
        assertThat(page.text())
                .contains(
                        "403 POST /shop/refunds",
                        "Expected ALL of [orders:refund]",
                        "User <img src=x> with the roles [<script>]",
                        "Sent to log in GET /shop/home",
                        "Treated as anonymous GET /shop/offers",
                        "No key of its issuer made its signature. token_invalid Credentials header Expected a current key Got kid ",
                        "Fix The token was changed",
                        "/shop/reset/(a token)");
        assertThat(page.body()).doesNotContain("4111", token.split("\\.")[1], "<img", "<script>");
        assertThat(browser.submit(page, "action", "clear").text()).contains("Nothing has been refused");
    }

    @Test
    void showsTheUrlsToRegisterAndTheCheckup() {
        String base = Shop.urlOf(APP) + "/shop";
        assertThat(browser.get("/.lanyard/issuers").text())
                .contains(
                        "Lanyard's development provider",
                        "Redirect URI " + base + "/.oauthCallback",
                        base + "/.oauthBackchannelLogout");
        assertThat(browser.get("/.lanyard/checkup").text()).contains("No findings");
        assertThat(browser.get("/.lanyard/nothing").status()).isEqualTo(404);
        assertThat(browser.get("/.lanyard.css").status()).isEqualTo(200);
    }

    @ParameterizedTest
    @CsvSource({
        "Origin,http://localhost:1",
        "Origin,https://other.example",
        "Origin,null",
        "Sec-Fetch-Site,same-site",
        "Sec-Fetch-Site,cross-site"
    })
    void otherOriginsCanNeitherReadNorDriveIt(String header, String value) {
        String formToken = browser.get("/.lanyard/session").formToken();
        for (Browser.Page page : List.of(
                browser.get("/.lanyard/session", header, value),
                browser.post("/.lanyard/session", Map.of("form-token", formToken, "user", "ada"), header, value))) {
            assertThat(page.status()).isEqualTo(403);
            assertThat(page.body()).doesNotContain(formToken, "Bearer");
            assertThat(page.header("Access-Control-Allow-Origin")).isNull();
        }
    }

    @Test
    void aFormNeedsItsTokenAndNoPageCanBeFramed() {
        Browser.Page page = browser.post("/.lanyard/session", Map.of("user", "ada"), "Origin", Shop.urlOf(APP));
        assertThat(page.status()).isEqualTo(403);
        assertThat(page.header("Content-Security-Policy"))
                .contains("default-src 'none'", "frame-ancestors 'none'")
                .doesNotContain("unsafe");
        assertThat(page.header("Cache-Control")).isEqualTo("no-store");
    }

    @Test
    void aHeaderThatTomcatConsumesStillShowsTheProxy() {
        assertThat(browser.get("/.lanyard", "X-Forwarded-For", "127.0.0.1").status())
                .isEqualTo(404);
    }
}
