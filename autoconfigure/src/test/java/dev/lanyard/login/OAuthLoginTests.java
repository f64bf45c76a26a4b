package dev.lanyard.login;

import static dev.lanyard.harness.Values.change;
import static dev.lanyard.harness.Values.form;
import static dev.lanyard.harness.Values.queryOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.LoginHook;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.SharedCookies;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.TestServer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.security.access.AccessDeniedException;

class OAuthLoginTests {

    private static final TestClock CLOCK = new TestClock();

    @AutoClose
    private static final TestProvider IDP = new TestProvider(CLOCK);

    @AutoClose
    private static final TestProvider SECOND = new TestProvider(CLOCK);

    @AutoClose
    private static TestApp app;

    private final Browser browser = new Browser();

    @BeforeAll
    static void start() {
        IDP.metadata.put("authorization_response_iss_parameter_supported", true);
        SECOND.metadata.put("scopes_supported", List.of("openid"));
        LoginHook hook = (user, request) -> {
            if (user.username().equals("banned")) {
                throw new AccessDeniedException("<b>Not you</b>");
            }
        };
        app = TestApp.on(CLOCK)
                .loginAt(IDP)
                .env("OAUTH_URLS", IDP.iss + "," + SECOND.iss, "JWT_TRUSTED_AUDIENCES", "api")
                .properties("lanyard.login.scopes", "email")
                .bean("hook", hook)
                .start();
    }

    @BeforeEach
    void reset() {
        IDP.reset();
        SECOND.reset();
    }

    private static String redirect(Object... parameters) {
        return app.url + "/.oauthRedirect?" + form(parameters);
    }

    private String callback(Object... parameters) {
        return browser.visitUntil(redirect(parameters), ".oauthCallback").destination();
    }

    private Reply failedLogin(String callback) {
        Reply reply = browser.get(callback);
        assertThat(browser.cookies).doesNotContainKeys("lanyard", "lanyard_at", "lanyard_rt");
        return reply;
    }

    @Test
    void aLoginRedirectComesBackToTheSameUrlWithTheSharedCookies() {
        Reply reply = browser.visit(app.url + "/dashboard?a=b%26c&d=%C3%A9").isUser("ada");
        assertThat(reply.url()).isEqualTo(app.url + "/dashboard?a=b%26c&d=%C3%A9");
        assertThat(reply.json())
                .containsEntry("accessToken", IDP.issued("access_token"))
                .containsEntry("token", IDP.issued("id_token"));
        assertThat(browser.cookies)
                .containsOnlyKeys("lanyard", "lanyard_at", "lanyard_rt", "lanyard_s")
                .containsEntry("lanyard", IDP.issued("id_token"));
        assertThat(SharedCookies.open(browser.cookies.get("lanyard_at"))).isEqualTo(IDP.issued("access_token"));
        assertThat(SharedCookies.open(browser.cookies.get("lanyard_rt"))).isEqualTo(IDP.issued("refresh_token"));
        assertThat(browser.get(app.url + "/info").body()).doesNotContain(IDP.issued("access_token"));
    }

    @Test
    void theCallbackIsAnUncachedPageThatForwards() {
        Reply reply = browser.get(callback() + "&session_state=x&unknown=y").hasStatus(200);
        assertThat(reply.destination()).isEqualTo(app.url + "/");
        assertThat(reply.body()).contains("<a class=\"button\" href=\"" + app.url + "/\">");
        assertThat(reply.header("Cache-Control")).isEqualTo("no-store");
        assertThat(reply.header("Content-Security-Policy")).startsWith("default-src 'none'");
        assertThat(reply.cookies())
                .allMatch(line -> line.matches("[^;]+; Path=/(; Max-Age=0)?; HttpOnly; SameSite=Lax"));
        assertThat(app.get("/.lanyard.css").hasStatus(200).header("Content-Type"))
                .isEqualTo("text/css");
    }

    @Test
    void theLoginClientsExemptionFromAudiencesIsForCookiesOnly() {
        browser.visit(app.url + "/dashboard").isUser("ada");
        app.as(IDP.issued("id_token")).isProblem(401, "token_invalid");
        for (String foreign :
                List.of(IDP.token("aud", "other"), IDP.token("aud", List.of("web", "other"), "azp", "other"))) {
            browser.cookies.put("lanyard", foreign);
            browser.get(app.url + "/me").isProblem(401, "token_invalid");
        }
    }

    @Test
    void scopesFollowTheRequestTheSettingsAndDiscovery() {
        callback();
        assertThat(IDP.last("/authorize").get("scope")).isEqualTo("openid offline_access email");
        callback("scope", "openid  calendar", "login_hint", "a&b@example.com", "prompt", "login", "client_id", "other");
        assertThat(IDP.last("/authorize").parameters())
                .containsAllEntriesOf(Map.of(
                        "scope",
                        "openid calendar email",
                        "login_hint",
                        "a&b@example.com",
                        "prompt",
                        "login",
                        "client_id",
                        "web"));
        callback("issuer", SECOND.iss);
        assertThat(SECOND.last("/authorize").get("scope")).isEqualTo("openid email");
    }

    @Test
    void badRequestsToStartALoginGetAnErrorPage() {
        browser.get(redirect("issuer", "https://unknown.example")).isErrorPage(400, "issuer_unknown");
        browser.get(redirect("requestedUrl", "https://elsewhere.example/")).isErrorPage(403, "return_url_forbidden");
        browser.get(redirect("login_hint", "x".repeat(2000))).isErrorPage(400, "request_invalid");
        browser.get(redirect("requestedUrl", "/" + "x".repeat(9000))).isErrorPage(400, "request_invalid");
        assertThat(browser.cookies).isEmpty();
    }

    @Test
    void aLongUrlSurvivesTheLogin() {
        String url = app.url + "/dashboard?q=" + "x".repeat(7000);
        assertThat(browser.visit(url).isUser("ada").url()).isEqualTo(url);
        assertThat(browser.cookies).hasSize(4);
    }

    @Test
    void manyTabsAllCompleteAndAbandonedOnesAreCapped() {
        List<String> tabs = IntStream.range(0, 40)
                .mapToObj(i -> callback("requestedUrl", "/me?tab=" + i))
                .toList();
        assertThat(browser.cookies).hasSize(20);
        browser.get(tabs.get(19)).isErrorPage(400, "login_expired");
        for (int i = 20; i < 40; i++) {
            assertThat(browser.visit(tabs.get(i)).isUser("ada").url()).endsWith("tab=" + i);
        }
        assertThat(browser.cookies).hasSize(4);
    }

    @Test
    void aCallbackNeedsItsOwnUnchangedUnexpiredCookie() {
        String callback = callback("requestedUrl", "/me");
        new Browser().get(callback).isErrorPage(400, "login_expired");
        failedLogin(callback.replaceFirst("(state=[\\w-]{20})", "$1x")).isErrorPage(400, "login_expired");
        Browser tampered = browser.copy();
        tampered.cookies.replaceAll((name, value) -> value + "x");
        tampered.get(callback).isErrorPage(400, "login_expired");
        CLOCK.advance(Duration.ofMinutes(10));
        failedLogin(callback).isErrorPage(400, "login_expired");
        assertThat(IDP.count("/token")).isZero();
    }

    @Test
    void aCallbackMustNameTheIssuerThatTheLoginWentTo() {
        failedLogin(callback().replaceFirst("iss=.*", form("iss", SECOND.iss))).isErrorPage(400, "request_invalid");
        failedLogin(callback().replaceFirst("&iss=.*", "")).isErrorPage(400, "request_invalid");
        assertThat(IDP.count("/token") + SECOND.count("/token")).isZero();
        browser.visit(callback("issuer", SECOND.iss, "requestedUrl", "/me").replaceFirst("&iss=.*", ""))
                .isUser("ada");
    }

    static Stream<List<Object>> badIdTokens() {
        return Stream.of(
                Arrays.asList("nonce", "other"),
                Arrays.asList("nonce", null),
                Arrays.asList("aud", "api"),
                Arrays.asList("azp", "other"),
                Arrays.asList("aud", List.of("web", "api")),
                Arrays.asList("exp", 1),
                Arrays.asList("sub", null),
                Arrays.asList("iss", SECOND.iss));
    }

    @ParameterizedTest
    @MethodSource
    void badIdTokens(List<Object> change) {
        IDP.idClaims = change.toArray();
        failedLogin(callback()).isErrorPage(502, "login_failed");
    }

    @Test
    void anotherTrustedIssuersIdTokenIsRefused() {
        IDP.edit = tokens -> tokens.put(
                "id_token",
                SECOND.token("aud", "web", "nonce", IDP.last("/authorize").get("nonce")));
        failedLogin(callback()).isErrorPage(502, "login_failed");
    }

    @Test
    void onlyAVerifiableAccessTokenStandsInForAnIdToken() {
        IDP.edit = tokens -> tokens.remove("id_token");
        assertThat(failedLogin(callback()).isErrorPage(502, "login_failed").body())
                .contains("no ID token");
        IDP.edit = tokens -> change(tokens, "id_token", null, "access_token", IDP.token("client_id", "web"));
        browser.visit(app.url + "/dashboard").isUser("ada");
        assertThat(queryOf(browser.get(app.url + "/.oauthLogout").destination()))
                .doesNotContainKey("id_token_hint");
    }

    @Test
    void failuresNameTheirCauseAsTextAndOfferARetry() {
        Reply denied = failedLogin(callback("requestedUrl", "/me")
                        .replaceFirst(
                                "code=[^&]*",
                                form("error", "access_denied", "error_description", "<script>x</script>")))
                .isErrorPage(403, "login_denied");
        assertThat(denied.body())
                .contains("access_denied", "&lt;script&gt;x", redirect("requestedUrl", app.url + "/me"))
                .doesNotContain("<script");
        assertThat(failedLogin(callback().replace("code=", "code=x"))
                        .isErrorPage(502, "login_failed")
                        .body())
                .contains("invalid_grant");
        IDP.isClient = call -> false;
        assertThat(failedLogin(callback()).isErrorPage(502, "login_failed").body())
                .contains("invalid_client");
        IDP.routes.put("/token", TestServer.status(503));
        failedLogin(callback()).isErrorPage(502, "provider_unavailable");
    }

    @Test
    void theHookMayRefuseTheUser() {
        IDP.user = "banned";
        assertThat(failedLogin(callback()).isErrorPage(403, "login_refused").body())
                .contains("&lt;b&gt;Not you");
    }

    @Test
    void largeTokensAreSplitAndLeaveNoPartsBehind() {
        IDP.idClaims = new Object[] {"groups", "g".repeat(15_000)};
        IDP.edit = tokens -> tokens.put("access_token", "a".repeat(15_000));
        assertThat(browser.visit(app.url + "/dashboard").json()).containsEntry("accessToken", "a".repeat(15_000));
        assertThat(browser.cookies).containsKeys("lanyard.5", "lanyard_at.5");
        assertThat(queryOf(browser.copy().get(app.url + "/.oauthLogout").destination()))
                .containsOnlyKeys("client_id", "post_logout_redirect_uri");
        IDP.reset();
        IDP.edit = tokens -> tokens.remove("refresh_token");
        browser.visit(redirect("requestedUrl", "/me")).isUser("ada");
        assertThat(browser.cookies).containsOnlyKeys("lanyard", "lanyard_at", "lanyard_s");
    }

    @Test
    void aSessionThatDoesNotFitIsAnErrorPageNotALoop() {
        IDP.edit = tokens -> tokens.put("access_token", "a".repeat(50_000));
        browser.visit(app.url + "/dashboard").isErrorPage(400, "session_too_large");
        assertThat(browser.cookies).isEmpty();
    }

    @Test
    void onlyANavigationWithoutATokenHeaderIsSentToLogIn() {
        assertThat(app.get("/dashboard", "Accept", "text/html").destination())
                .isEqualTo(redirect("requestedUrl", app.url + "/dashboard"));
        app.get("/dashboard", "Accept", "text/html", "Sec-Fetch-Mode", "cors").isProblem(401, "token_missing");
        app.get("/dashboard", "Accept", "*/*").isProblem(401, "token_missing");
        browser.post(app.url + "/dashboard", Browser.NAVIGATION).isRefusalPage(401, "token_missing");
        app.get("/dashboard", "Sec-Fetch-Mode", "navigate", "Authorization", "Bearer junk")
                .isRefusalPage(401, "token_invalid");
        app.get("/me", Browser.NAVIGATION).isRefusalPage(401, "token_missing");
    }

    @Test
    void cookieValuesMayComeBackInQuotes() {
        String callback = callback("requestedUrl", "/me");
        browser.cookies.replaceAll((name, value) -> '"' + value + '"');
        browser.visit(callback).isUser("ada");
    }

    @Test
    void withABearerHeaderCookiesPlayNoPart() {
        browser.visit(app.url + "/dashboard");
        browser.get(app.url + "/me", "Authorization", "Bearer junk").isProblem(401, "token_invalid");
        assertThat(browser.get(app.url + "/me", "Authorization", "Bearer " + IDP.token("sub", "bo", "aud", "api"))
                        .isUser("bo")
                        .json())
                .doesNotContainKey("accessToken");
        browser.get(app.url + "/me", "Authorization", "Basic YTpi").isUser("ada");
    }
}
