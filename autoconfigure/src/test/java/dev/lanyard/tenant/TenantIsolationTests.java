package dev.lanyard.tenant;

import static dev.lanyard.harness.Values.form;
import static dev.lanyard.harness.Values.map;
import static dev.lanyard.tenant.Tenants.inBackground;
import static dev.lanyard.tenant.Tenants.row;
import static dev.lanyard.tenant.Tenants.token;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.lanyard.IssuerChanges;
import dev.lanyard.IssuerLookup;
import dev.lanyard.IssuerSelector;
import dev.lanyard.Sessions;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.SharedCookies;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.TestServer;
import dev.lanyard.store.Revocation;
import dev.lanyard.store.SharedStore;
import dev.lanyard.support.Hashes;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationConverter;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.util.Assert;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.config.annotation.EnableWebMvc;

/** What one tenant's provider can do to the application and to the other tenants. */
class TenantIsolationTests {

    private final TestClock clock = new TestClock();
    private final Map<String, Map<String, Object>> rows = new ConcurrentHashMap<>();

    @AutoClose
    private final TestProvider honest = new TestProvider(clock);

    @AutoClose
    private final TestProvider hostile = new TestProvider(clock);

    @AutoClose
    private TestApp app;

    private TestApp.Builder builder() {
        Stream.of(honest, hostile).forEach(provider -> rows.put(provider.iss, row(provider)));
        return TestApp.on(clock)
                .env("OAUTH_COOKIE_SECRET", SharedCookies.SECRET, "JWT_TRUSTED_AUDIENCES", "api")
                .bean("lookup", (IssuerLookup) rows::get);
    }

    private Browser login(TestProvider provider) {
        Browser browser = new Browser();
        browser.visit(app.url + "/.oauthRedirect?requestedUrl=/me&issuer=" + provider.iss)
                .isUser(provider.user);
        return browser;
    }

    @Test
    void inventedUsersEndOnlyTheirOwnTenantsSessions() {
        app = builder().properties("lanyard.revocation.max-entries", "600").start();
        Browser bystander = login(honest);
        Browser own = login(hostile);

        useUpTheShares();
        assertThat(app.bean(SharedStore.class).revocations().snapshot())
                .filteredOn(entry -> entry.expiresAt()
                        > clock.millis() + Duration.ofDays(3000).toMillis())
                .hasSizeLessThan(125);
        assertThat(app.bean(SharedStore.class).revocations().size()).isLessThan(320);
        honest.user = "bo";
        Browser leaver = login(honest);
        leaver.copy().post(app.url + "/.oauthLogout").hasStatus(200);

        own.get(app.url + "/me").isProblem(401, "token_revoked");
        login(hostile);
        leaver.get(app.url + "/me").isProblem(401, "token_revoked");
        bystander.get(app.url + "/me").isUser("ada");
    }

    private void useUpTheShares() {
        IntStream.range(0, 250).forEach(user -> send(logoutToken("user " + user, clock.seconds())));
    }

    private String logoutToken(String subject, long issuedAt) {
        return hostile.token(
                "aud",
                "web",
                "sub",
                subject,
                "iat",
                issuedAt,
                "exp",
                4_000_000_000L,
                "events",
                map("http://schemas.openid.net/event/backchannel-logout", map()));
    }

    private void send(String logoutToken) {
        new Browser()
                .send(
                        "POST",
                        app.url + "/.oauthBackchannelLogout",
                        form("logout_token", logoutToken),
                        "Content-Type",
                        "application/x-www-form-urlencoded")
                .hasStatus(200);
    }

    @Test
    void pastItsSharesATenantStillEndsWhatItIsToldTo() {
        app = builder().properties("lanyard.revocation.max-entries", "600").start();
        useUpTheShares();
        Browser sameSecond = login(hostile);
        String idToken = hostile.issued("id_token");
        app.bean(Sessions.class).endToken(idToken);
        sameSecond.get(app.url + "/me").isProblem(401, "token_revoked");

        // The provider's clock is now two minutes behind.
        clock.advance(Duration.ofMinutes(5));
        hostile.idClaims = new Object[] {"iat", clock.seconds() - 120};
        Browser behind = login(hostile);
        clock.advanceSeconds(10);
        String logout = logoutToken("ada", clock.seconds() - 120);
        send(logout);
        behind.get(app.url + "/me").isProblem(401, "token_revoked");

        clock.advanceSeconds(2);
        hostile.idClaims = new Object[] {"iat", clock.seconds() - 120};
        Browser later = login(hostile);
        send(logout);
        app.bean(Sessions.class).endToken(idToken);
        later.get(app.url + "/me").isUser("ada");
    }

    @Test
    void aLogoutThatCannotLookItsTenantUpSaysSoAndCanBeRepeated() {
        AtomicBoolean down = new AtomicBoolean();
        app = builder()
                .bean("lookup", (IssuerLookup) iss -> {
                    Assert.state(!down.get(), "The database is down");
                    return rows.get(iss);
                })
                .start();
        Browser browser = login(honest);
        Browser copy = browser.copy();
        down.set(true);
        app.bean(IssuerChanges.class).changed(honest.iss);
        browser.post(app.url + "/.oauthLogout").isErrorPage(503, "provider_unavailable");
        down.set(false);
        clock.advanceSeconds(10);
        browser.post(app.url + "/.oauthLogout").hasStatus(200);
        copy.get(app.url + "/me").isProblem(401, "token_revoked");
    }

    @Test
    void replaysOfALogoutTokenDoNotPushATenantsCutoffOnForEver() {
        app = builder()
                .properties("lanyard.revocation.max-entries", "600", "lanyard.token.clock-skew", "0s")
                .start();
        useUpTheShares();
        String logout = logoutToken("replayed", clock.seconds());
        IntStream.range(0, 1100).forEach(i -> send(logout));
        clock.advanceSeconds(1);
        app.as(token(hostile)).isUser("ada");
    }

    @Test
    void oneUserCannotUseUpTheirTenantsShare() {
        app = builder().properties("lanyard.revocation.max-entries", "6000").start();
        SharedStore store = app.bean(SharedStore.class);
        IntStream.range(0, 3000)
                .forEach(i -> store.revoke(new Revocation("another " + Hashes.id("" + i), 0, Long.MAX_VALUE / 2)));
        IntStream.range(0, 40).forEach(i -> send(logoutToken("busy", clock.seconds())));
        Browser phone = login(hostile);
        login(hostile).post(app.url + "/.oauthLogout").hasStatus(200);
        phone.get(app.url + "/me").isUser("ada");
    }

    @Test
    void sessionsOutliveAProvidersRotationButNotKeysThatTheApplicationReplaces() {
        app = builder().start();
        Browser browser = login(hostile);
        hostile.edit = tokens -> {
            tokens.remove("id_token");
            tokens.putAll(Map.of("access_token", "opaque", "expires_in", 315_360_000));
        };
        clock.advanceSeconds(hostile.lifetime);
        browser.get(app.url + "/me").isUser("ada");
        hostile.keys.set(0, honest.keys.get(0));
        clock.advance(Duration.ofHours(2));
        app.as(token(hostile)).isUser("ada");
        browser.get(app.url + "/me").isUser("ada");

        hostile.routes.put("/new", hostile.routes.get(TestProvider.DISCOVERY));
        rows.put(hostile.iss, row(hostile, "discoveryUrl", hostile.url + "/new"));
        app.bean(IssuerChanges.class).changed(hostile.iss);

        browser.get(app.url + "/me").isProblem(401, "token_invalid");
    }

    @Test
    void hungTenantsShareTheirPlacesAndLeaveTheOthersTheirOwn() {
        app = builder()
                .properties("lanyard.provider.max-waiters", "3", "lanyard.provider.queue-timeout", "1ms")
                .start();
        CountDownLatch release = new CountDownLatch(1);
        hostile.routes.put("/token", TestServer.heldBy(release, TestServer.status(500)));
        String start = app.url + "/.oauthRedirect?issuer=" + hostile.iss;
        new Browser().visitUntil(start, "/authorize");
        List<CompletableFuture<Reply>> hung = IntStream.range(0, 3 + 2)
                .mapToObj(i -> inBackground(() -> new Browser().visit(start)))
                .toList();
        await().until(() -> hostile.count("/token") == hung.size());

        new Browser().visit(start).isErrorPage(502, "provider_unavailable");
        login(honest);

        release.countDown();
        hung.forEach(CompletableFuture::join);
        assertThat(hostile.count("/token")).isEqualTo(hung.size());
    }

    @Test
    void aTenantsDocumentCannotNameAnInternalAddress() {
        app = builder()
                .env("OAUTH_INTERNAL_URLS", hostile.url + "/staff=" + honest.url)
                .start();
        hostile.metadata.put("jwks_uri", hostile.url + "/staff/jwks");

        app.as(token(hostile)).isProblem(503, "provider_unavailable");

        assertThat(honest.calls).isEmpty();
    }

    @Test
    void springSecuritysOwnFilterKeepsTenantsApartWithoutBootsMvcConfiguration() {
        app = builder()
                .with(OwnMvc.class)
                .properties("server.forward-headers-strategy", "framework")
                .bean("selector", (IssuerSelector)
                        request -> request.getServerName().equals("honest.example") ? honest.iss : null)
                .bean("converter", new JwtAuthenticationConverter())
                .start();

        Function<TestProvider, Reply> ask = provider ->
                app.get("/stock", "Authorization", "Bearer " + token(provider), "X-Forwarded-Host", "honest.example");
        ask.apply(honest).hasStatus(200);
        ask.apply(hostile).hasStatus(401);
        assertThat(app.findings()).contains("tenants-grant-roles");
    }

    @EnableWebMvc
    @RestController
    static class OwnMvc {
        @Bean
        static SecurityFilterChain stockChain(HttpSecurity http) {
            return http.securityMatcher("/stock")
                    .authorizeHttpRequests(rules -> rules.anyRequest().authenticated())
                    .oauth2ResourceServer(server -> server.jwt(Customizer.withDefaults()))
                    .build();
        }

        @GetMapping("/stock")
        void stock() {}
    }
}
