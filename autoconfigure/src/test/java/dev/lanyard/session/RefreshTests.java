package dev.lanyard.session;

import static dev.lanyard.harness.Values.change;
import static dev.lanyard.harness.Values.claimsOf;
import static dev.lanyard.harness.Values.inParallel;
import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import dev.lanyard.TokenRevocation;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.SharedCookies;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestKey;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.TestServer;
import dev.lanyard.harness.Values;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.http.CacheControl;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

class RefreshTests {

    private static final TestClock CLOCK = new TestClock();

    @AutoClose
    private static final TestProvider IDP = new TestProvider(CLOCK);

    @AutoClose
    private static final TestProvider SECOND = new TestProvider(CLOCK);

    @AutoClose
    private static TestApp app;

    @BeforeAll
    static void start() {
        app = TestApp.on(CLOCK)
                .loginAt(IDP)
                .env("OAUTH_URLS", IDP.iss + "," + SECOND.iss, "OAUTH_COOKIE_NAME", "lanyard")
                .with(Handlers.class)
                .start();
    }

    @BeforeEach
    void reset() {
        IDP.reset();
        SECOND.reset();
        CLOCK.advanceSeconds(10);
    }

    private static Reply me(Browser browser) {
        return browser.get(app.url + "/me");
    }

    private static Browser expiredLogin() {
        Browser browser = app.login();
        CLOCK.advanceSeconds(60);
        return browser;
    }

    /** Three cookies, as another service writes them. */
    private static Browser foreignSession(String idToken, String accessToken) {
        String refreshToken = Values.random();
        IDP.refreshTokens.put(refreshToken, map("sub", "ada", "aud", "web"));
        Browser browser = new Browser();
        browser.cookies.putAll(Map.of(
                "lanyard",
                idToken,
                "lanyard_at",
                SharedCookies.seal(accessToken),
                "lanyard_rt",
                SharedCookies.seal(refreshToken)));
        return browser;
    }

    private static void retireKey() {
        IDP.keys.set(0, TestKey.of("ES256"));
        CLOCK.advanceSeconds(10);
        app.as(IDP.token()).isUser("ada");
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void springsClientLogsNoCodeOrRefreshToken(CapturedOutput log) {
        Logger web = (Logger) LoggerFactory.getLogger("org.springframework.web.client");
        web.setLevel(Level.TRACE);
        try {
            Browser browser = expiredLogin();
            String refreshToken = IDP.issued("refresh_token");
            me(browser).isUser("ada");
            assertThat(log)
                    .contains("grant_type=[refresh_token]")
                    .doesNotContain(refreshToken, "code=[", "code_verifier");
        } finally {
            web.setLevel(null);
        }
    }

    @Test
    void aSessionRefreshesAtItsExpiryWithoutSkewAndTheHandlerSeesTheNewTokens() {
        Browser browser = app.login();
        CLOCK.advanceSeconds(59);
        assertThat(me(browser).isUser("ada").cookies()).isEmpty();
        CLOCK.advanceSeconds(1);
        browser.get(app.url + "/open").isAnonymous();
        assertThat(IDP.refreshes()).isZero();
        assertThat(me(browser).json())
                .containsEntry("token", IDP.issued("id_token"))
                .containsEntry("accessToken", IDP.issued("access_token"));
        me(browser).isUser("ada");
        assertThat(IDP.refreshes()).isOne();
    }

    @Test
    void anExpiredAccessTokenAloneRefreshesToo() {
        IDP.edit = tokens -> tokens.put("expires_in", "10");
        Browser ours = app.login();
        Browser foreign = foreignSession(IDP.token("aud", "web"), IDP.token("exp", CLOCK.seconds() + 10));
        me(foreign).isUser("ada");
        CLOCK.advanceSeconds(10);
        me(ours).isUser("ada");
        me(foreign).isUser("ada");
        assertThat(IDP.refreshes()).isEqualTo(2);
    }

    @Test
    void aMissingLifetimeIsNotOneSecond() {
        IDP.edit = tokens -> change(tokens, "expires_in", null, "token_type", null);
        Browser browser = app.login();
        CLOCK.advanceSeconds(59);
        me(browser).isUser("ada");
        assertThat(IDP.refreshes()).isZero();
    }

    @Test
    void aRecordsExpiriesDoNotApplyToReplacedTokens() {
        Browser browser = expiredLogin();
        browser.cookies.putAll(foreignSession(IDP.token("aud", "web"), "theirs").cookies);
        assertThat(me(browser).json()).containsEntry("accessToken", "theirs");
        assertThat(IDP.refreshes()).isZero();
    }

    @Test
    void parallelAndLateRequestsShareOneExchange() {
        Browser old = expiredLogin();
        assertThat(inParallel(60, () -> me(old.copy()).isUser("ada").json().get("accessToken")))
                .containsOnly(IDP.issued("access_token"));
        CLOCK.advanceSeconds(29);
        Browser late = old.copy();
        me(late).isUser("ada");
        assertThat(SharedCookies.open(late.cookies.get("lanyard_rt"))).isEqualTo(IDP.issued("refresh_token"));
        assertThat(IDP.refreshes()).isOne();
        CLOCK.advanceSeconds(2);
        me(old).isProblem(401, "session_expired");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aLateRequestNeverGetsAnExpiredResultNorSpendsATokenTwice(boolean rotating) {
        Browser old = expiredLogin();
        IDP.lifetime = 5;
        IDP.edit = tokens -> tokens.keySet().removeIf(name -> !rotating && name.equals("refresh_token"));
        for (int round = 1; round <= 3; round++) {
            assertThat(claimsOf((String) me(old.copy()).isUser("ada").json().get("token")))
                    .containsEntry("iat", (int) CLOCK.seconds());
            assertThat(IDP.refreshes()).isEqualTo(round);
            CLOCK.advanceSeconds(5);
        }
    }

    @Test
    void aRejectedTokenIsA401ThatIsNotAskedAboutAgainAtOnce() {
        Browser browser = expiredLogin();
        IDP.refreshTokens.clear();
        me(browser).isProblem(401, "session_expired");
        browser.get(app.url + "/optional").isAnonymous();
        assertThat(IDP.refreshes()).isOne();
        browser.visit(app.url + "/dashboard").isUser("ada");
    }

    @Test
    void ourOwnBadClientSecretIsAFaultNotTheEndOfTheSession() {
        Browser browser = expiredLogin();
        IDP.isClient = call -> false;
        browser.get(app.url + "/dashboard", Browser.NAVIGATION).isRefusalPage(503, "provider_unavailable");
        IDP.reset();
        me(browser).isUser("ada");
    }

    @Test
    void theNewRefreshTokenIsKeptWhenTheNewKeyCannotBeFetched() {
        Browser browser = expiredLogin();
        IDP.keys.add(0, TestKey.of("ES256"));
        IDP.routes.put("/jwks", TestServer.status(503));
        me(browser).isProblem(503, "provider_unavailable");
        IDP.reset();
        CLOCK.advanceSeconds(60);
        me(browser).isUser("ada");
        IDP.keys.remove(1);
    }

    @Test
    void aFreshKeyIsFetchedEvenWhenJunkHasUsedUpTheAllowance() {
        Browser browser = expiredLogin();
        app.as(TestKey.of("ES256").sign(IDP.claims())).isProblem(401, "token_invalid");
        IDP.keys.set(0, TestKey.of("ES256"));
        me(browser).isUser("ada");
    }

    @Test
    void aSessionOutlivesItsKeyWithOrWithoutItsRecord() {
        Browser ours = app.login();
        Browser three = app.login();
        three.cookies.remove("lanyard_s");
        Browser foreign = foreignSession(IDP.token("aud", "web"), "access");
        Browser unrenewable = app.login();
        unrenewable.cookies.remove("lanyard_rt");
        retireKey();
        Stream.of(ours, three, foreign)
                .forEach(browser ->
                        assertThat(me(browser).isUser("ada").json()).containsEntry("token", IDP.issued("id_token")));
        me(unrenewable).isProblem(401, "token_invalid");
    }

    @Test
    void aRecordedRefreshTokenGoesOnlyToItsIssuerAndUser() {
        Browser browser = expiredLogin();
        Map<String, Object> expired = SECOND.claims("aud", "web", "exp", 1);
        for (String swapped : List.of(
                SECOND.keys.get(0).sign(expired),
                TestKey.of("ES256").sign(expired),
                IDP.token("sub", "bo", "aud", "web", "exp", 1))) {
            browser.cookies.put("lanyard", swapped);
            me(browser).hasStatus(401);
            browser.copy().get(app.url + "/.oauthLogout");
        }
        assertThat(IDP.refreshes() + SECOND.refreshes() + IDP.count("/revoke") + SECOND.count("/revoke"))
                .isZero();
    }

    @Test
    void withoutAUserinfoEndpointAStrippedSessionCarriesNoIdentityOn() {
        Browser browser = expiredLogin();
        browser.cookies.remove("lanyard_s");
        browser.cookies.put("lanyard", IDP.token("sub", "admin", "aud", "web", "exp", 1));
        IDP.edit = tokens -> tokens.remove("id_token");
        me(browser).isProblem(401, "session_expired");
    }

    @Test
    void theSubjectAndTheIssuerMustNotChange() {
        Browser first = app.login();
        Browser second = expiredLogin();
        IDP.idClaims = new Object[] {"sub", "bo"};
        me(first).isProblem(401, "session_expired");
        IDP.edit = tokens -> tokens.put("id_token", SECOND.token("aud", "web"));
        me(second).isProblem(401, "token_invalid");
        assertThat(first.cookies).isEmpty();
        assertThat(second.cookies).isEmpty();
    }

    @Test
    void withoutAnIdTokenAJwtAccessTokenServes() {
        Browser browser = expiredLogin();
        IDP.edit = tokens -> change(tokens, "id_token", null, "access_token", IDP.token("client_id", "web"));
        me(browser).isUser("ada");
        assertThat(browser.cookies).containsEntry("lanyard", IDP.issued("access_token"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void elseASealedExpiryCarriesTheIdentityOn(boolean repeatsOldToken) {
        Browser browser = expiredLogin();
        String old = browser.cookies.get("lanyard");
        IDP.lifetime = 200;
        IDP.edit = tokens -> change(tokens, "id_token", repeatsOldToken ? old : null);
        me(browser).isUser("ada");
        retireKey();
        CLOCK.advanceSeconds(189);
        assertThat(me(browser).isUser("ada").json()).containsEntry("accessToken", IDP.issued("access_token"));
        assertThat(IDP.refreshes()).isOne();
        CLOCK.advanceSeconds(1);
        me(browser).isUser("ada");
        assertThat(IDP.refreshes()).isEqualTo(2);
    }

    @Test
    void aSealedExpiryCarriesNoOtherTokenAndEnds() {
        Browser browser = expiredLogin();
        IDP.edit = tokens -> tokens.remove("id_token");
        me(browser).isUser("ada");
        Browser other = browser.copy();
        other.cookies.put("lanyard", IDP.token("sub", "admin", "aud", "web", "exp", 1));
        me(other).isProblem(401, "token_expired");
        CLOCK.advanceSeconds(600);
        browser.cookies.remove("lanyard_rt");

        me(browser).isProblem(401, "token_expired");
    }

    @Test
    void anotherServicesRefreshTokenCarriesOnlyTheUserThatTheProviderNames() {
        try (TestProvider idp = new TestProvider(CLOCK);
                TestApp own = TestApp.on(CLOCK)
                        .loginAt(idp)
                        .env("OAUTH_COOKIE_NAME", "lanyard")
                        .start()) {
            idp.metadata.put("userinfo_endpoint", idp.url + "/userinfo");
            idp.routes.put(
                    "/userinfo",
                    call -> call.answer(
                            call.authorization().equals("Bearer " + idp.issued("access_token")) ? 200 : 401,
                            map("sub", "mallory")));
            idp.edit = tokens -> tokens.remove("id_token");
            for (String claimed : List.of("ada", "mallory")) {
                idp.refreshTokens.put(claimed, map("sub", "mallory"));
                Browser browser = new Browser();
                browser.cookies.putAll(Map.of(
                        "lanyard",
                        idp.token("sub", claimed, "aud", "web", "exp", 1),
                        "lanyard_rt",
                        SharedCookies.seal(claimed)));
                browser.get(own.url + "/me").hasStatus(claimed.equals("mallory") ? 200 : 401);
            }
        }
    }

    @Test
    void aProviderMayRepeatItsFirstIdTokenBesideJwtAccessTokens() {
        Browser browser = app.login();
        String first = IDP.issued("id_token");
        IDP.edit = tokens -> change(tokens, "id_token", first, "access_token", IDP.token("client_id", "web"));
        for (int i = 0; i < 3; i++) {
            CLOCK.advanceSeconds(60);
            me(browser).isUser("ada");
        }
    }

    @Test
    void theRefreshTokenCannotBeReadThroughTheAccessCookie() {
        Browser browser = app.login();
        browser.cookies.put("lanyard_at", browser.cookies.get("lanyard_rt"));
        assertThat(me(browser).isUser("ada").json()).doesNotContainKey("accessToken");
    }

    @Test
    void aPassingFailureOfTheApplicationsValidatorCostsNoSession() {
        AtomicBoolean down = new AtomicBoolean();
        TokenRevocation flaky = token -> {
            if (down.get() && token.token().equals(IDP.issued("id_token")) && IDP.refreshes() > 0) {
                throw new IllegalStateException("the database is down");
            }
            return false;
        };
        try (TestApp own = TestApp.on(CLOCK).loginAt(IDP).bean("flaky", flaky).start()) {
            Browser browser = own.login();
            CLOCK.advanceSeconds(60);
            down.set(true);
            browser.get(own.url + "/me").isProblem(401, "token_invalid");
            down.set(false);
            CLOCK.advanceSeconds(60);
            browser.get(own.url + "/me").isUser("ada");
        }
    }

    @Test
    void anOlderIdTokenOfTheSameUserIsNotCarriedOn() {
        String asAdmin = IDP.token("aud", "web", "roles", "admin");
        Browser browser = expiredLogin();
        browser.cookies.put("lanyard", asAdmin);
        IDP.edit = tokens -> tokens.remove("id_token");
        me(browser).isProblem(401, "session_expired");
    }

    @Test
    void anUnverifiableTokenIsNeverCarriedOn() {
        IDP.edit = tokens -> tokens.remove("id_token");
        me(foreignSession(TestKey.of("ES256").sign(IDP.claims("sub", "admin", "aud", "web")), "access"))
                .isProblem(401, "session_expired");
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void withoutASecretSuchASessionEndsAndTheLogSaysWhy(CapturedOutput log) {
        try (TestApp plain =
                TestApp.on(CLOCK).loginAt(IDP).env("OAUTH_COOKIE_SECRET", null).start()) {
            IDP.edit = tokens -> tokens.put("refresh_token", "odd; \"token\", 100% \\ é");
            Browser browser = plain.login();
            CLOCK.advanceSeconds(60);
            IDP.edit = tokens -> tokens.remove("id_token");
            browser.get(plain.url + "/me").isProblem(401, "session_expired");
            assertThat(IDP.last("/token").get("refresh_token")).isEqualTo("odd; \"token\", 100% \\ é");
            assertThat(browser.cookies).isEmpty();
            browser.cookies.putAll(Map.of("lanyard", IDP.token("aud", "web", "exp", 1), "lanyard_rt", "%20"));
            browser.get(plain.url + "/me").isProblem(401, "token_expired");
            assertThat(log).contains("unencrypted", "ends at its refresh", "OAUTH_COOKIE_SECRET, to carry");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"/cached", "/reset", "/own-cookie", "/throws", "/gone", "/later"})
    void newCookiesReachTheBrowserUncachedWhateverTheHandlerDoes(String path) {
        Browser browser = expiredLogin();
        Reply reply = browser.get(app.url + path);
        assertThat(reply.headers().allValues("Cache-Control")).containsExactly("no-store");
        assertThat(browser.cookies).containsEntry("lanyard", IDP.issued("id_token"));
        assertThat(IDP.refreshes()).isOne();
    }

    @RestController
    static class Handlers {

        @GetMapping("/cached")
        ResponseEntity<String> cached() {
            return ResponseEntity.ok()
                    .cacheControl(CacheControl.maxAge(Duration.ofDays(1)).cachePublic())
                    .body("x");
        }

        @GetMapping("/later")
        Callable<ResponseEntity<String>> later() {
            return this::cached;
        }

        @GetMapping("/reset")
        void reset(HttpServletResponse response) {
            response.reset();
        }

        @GetMapping("/own-cookie")
        void ownCookie(HttpServletResponse response) {
            response.setHeader("Set-Cookie", "theme=dark");
        }

        @GetMapping("/throws")
        void fails() {
            throw new IllegalStateException("expected by the test");
        }

        @GetMapping("/gone")
        void gone(HttpServletResponse response) throws IOException {
            response.sendError(410);
        }
    }
}
