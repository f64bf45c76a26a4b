package dev.lanyard.tenant;

import static dev.lanyard.harness.Values.change;
import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.lanyard.AuthInfo;
import dev.lanyard.IssuerChanges;
import dev.lanyard.IssuerLookup;
import dev.lanyard.IssuerSelector;
import dev.lanyard.LoginRedirect;
import dev.lanyard.error.Refusal;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.Routes;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.TwoInstances;
import dev.lanyard.harness.Values;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.TrustedIssuers;
import jakarta.servlet.http.HttpServletRequest;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.security.authentication.AuthenticationManagerResolver;
import org.springframework.security.authentication.BadCredentialsException;
import org.springframework.security.oauth2.server.resource.authentication.BearerTokenAuthenticationToken;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Issuers from the application's own data, and requests that belong to one of them. */
@ExtendWith(OutputCaptureExtension.class)
class IssuerLookupTests {
    private static final String KEY = "an-api-key-for-operators";
    private static final String TENANT = "X-Tenant";
    private static final TestClock clock = new TestClock();
    private static final Map<String, Map<String, Object>> rows = new ConcurrentHashMap<>();
    private static final List<String> asked = new CopyOnWriteArrayList<>();
    private static volatile Consumer<String> beforeAnswer = iss -> {};

    @AutoClose
    private static final TestProvider staff = new TestProvider(clock);

    @AutoClose
    private static final TestProvider entra = new TestProvider(clock);

    @AutoClose
    private static TwoInstances instances;

    private static TestApp app;

    @AutoClose
    private final TestProvider acme = new TestProvider(clock);

    @AutoClose
    private final TestProvider globex = new TestProvider(clock);

    @BeforeAll
    static void start() {
        IssuerLookup lookup = iss -> {
            asked.add(iss);
            Map<String, Object> row = rows.get(iss);
            beforeAnswer.accept(iss);
            return row;
        };
        IssuerSelector selector = request -> {
            String tenant = request.getRequestURI().startsWith("/t/")
                    ? request.getRequestURI().split("/")[2].replace('_', '/')
                    : request.getHeader(TENANT);
            return switch (String.valueOf(tenant)) {
                case "unknown" -> throw new BadCredentialsException("No such tenant");
                case "broken" -> throw new IllegalStateException("The database is down");
                default -> tenant == null || !tenant.matches("[0-9]+") ? tenant : "http://127.0.0.1:" + tenant;
            };
        };
        Map<String, Object> shared = map(
                "iss",
                "entra/{tenantid}",
                "tenants",
                "a,b",
                "url",
                entra.url + "/jwks",
                "login",
                map("authorizationUrl", entra.url + "/authorize", "tokenUrl", entra.url + "/token"));
        instances = new TwoInstances(
                clock,
                () -> TestApp.on(clock)
                        .loginAt(staff)
                        .with(Pages.class)
                        .env("JWT_TRUSTED_AUDIENCES", "api", "JWT_TRUSTED_ISSUERS", Values.json(shared))
                        .properties(
                                "lanyard.api-keys[0].name",
                                "operator",
                                "lanyard.api-keys[0].key",
                                KEY,
                                "lanyard.issuer-lookup.max-concurrent",
                                "2",
                                "lanyard.issuer-lookup.max-misses",
                                "5",
                                "lanyard.strict",
                                "true",
                                "lanyard.accepted-findings",
                                "no-audience")
                        .bean("lookup", lookup)
                        .bean("selector", selector));
        app = instances.first;
    }

    @BeforeEach
    void addTenants() {
        clock.advance(Duration.ofHours(2));
        rows.clear();
        asked.clear();
        beforeAnswer = iss -> {};
        rows.put(acme.iss, row(acme));
        rows.put(globex.iss, row(globex));
    }

    @Test
    void anAnswerStandsForItsMaximumAgeAndAnUnchangedOneKeepsItsKeys() {
        acme.lifetime = 3600;
        String token = token(acme);
        app.as(token).isUser("ada");
        app.as(token(acme)).isUser("ada");
        assertThat(asked).containsExactly(acme.iss);
        Issuer first = app.bean(TrustedIssuers.class).candidate(acme.iss);

        clock.advance(Duration.ofMinutes(5));
        assertThat(app.bean(TrustedIssuers.class).candidate(acme.iss)).isSameAs(first);
        rows.remove(acme.iss);
        app.as(token).isUser("ada");
        clock.advance(Duration.ofMinutes(5));

        app.as(token).isProblem(401, "issuer_untrusted");
        assertThat(asked).hasSize(3);
    }

    @Test
    void aChangeCountsAtOnceOnEveryInstance() {
        String token = token(acme);
        app.as(token).isUser("ada");
        instances.second.as(token).isUser("ada");

        rows.put(acme.iss, row(acme, "requiredClaims", List.of("plan")));
        app.bean(IssuerChanges.class).changed(acme.iss);
        app.as(token).isProblem(401, "token_invalid");
        instances.sync();
        instances.second.as(token).isProblem(401, "token_invalid");
        instances.second.as(token(acme, "plan", "paid")).isUser("ada");

        // A second change in the same millisecond.
        rows.remove(acme.iss);
        app.bean(IssuerChanges.class).changed(acme.iss);
        app.as(token(acme, "plan", "paid")).isProblem(401, "issuer_untrusted");
        assertThat(acme.count("/jwks")).isEqualTo(2);
    }

    @Test
    void nothingIsFetchedForAnUnknownIssuerAndAMissIsRemembered() {
        rows.remove(acme.iss);
        app.as(token(acme)).isProblem(401, "issuer_untrusted");
        rows.put(acme.iss, row(acme));
        app.as(token(acme)).isProblem(401, "issuer_untrusted");
        assertThat(asked).hasSize(1);
        assertThat(acme.calls).isEmpty();

        app.bean(IssuerChanges.class).changed(acme.iss);

        app.as(token(acme)).isUser("ada");
    }

    @Test
    void madeUpNamesAreForgottenAndDisplaceNoRealIssuer() {
        TrustedIssuers issuers = app.bean(TrustedIssuers.class);
        issuers.candidate(acme.iss);

        for (int round = 0; round < 2; round++) {
            IntStream.range(0, 100)
                    .forEach(n -> assertThat(issuers.candidate("made-up-" + n)).isNull());
        }

        assertThat(issuers.candidate(acme.iss)).isNotNull();
        assertThat(asked).hasSizeGreaterThan(190).containsOnlyOnce(acme.iss);
    }

    @Test
    void theBeanIsNotAskedAboutConfiguredOrOddNames() {
        app.as(token(staff)).isUser("ada");
        Stream.of("x".repeat(513), "a\0b", " " + acme.iss, staff.iss + "/", null)
                .forEach(iss -> app.as(token(acme, "iss", iss)).isProblem(401, "issuer_untrusted"));

        assertThat(asked).isEmpty();
    }

    @Test
    void aLookupThatThrowsIsA503AndIsTriedAgainSoon() {
        String token = token(acme);
        app.as(token).isUser("ada");
        beforeAnswer = iss -> {
            throw new IllegalStateException("The database is down");
        };
        app.bean(IssuerChanges.class).changed(acme.iss);

        assertThat(app.as(token).isProblem(503, "provider_unavailable").header("Retry-After"))
                .isEqualTo("2");
        app.as(token).isProblem(503, "provider_unavailable");
        app.as(token(staff)).isUser("ada");
        beforeAnswer = iss -> {};
        clock.advanceSeconds(2);

        app.as(token).isUser("ada");
        assertThat(asked).hasSize(3);
        assertThat(acme.count("/jwks")).isOne();
    }

    @Test
    void concurrentRequestsShareOneLookup() {
        String token = token(acme);

        Values.inParallel(16, () -> app.as(token).isUser("ada"));

        assertThat(asked).containsExactly(acme.iss);
    }

    @Test
    void hungLookupsOfNewNamesAreCappedAndHoldUpNoKnownIssuer() {
        app.as(token(acme)).isUser("ada");
        CompletableFuture<Void> release = new CompletableFuture<>();
        beforeAnswer = iss -> (iss.startsWith("hung") ? release : CompletableFuture.completedFuture(null)).join();
        List<CompletableFuture<Reply>> hung = Stream.of("hung-1", "hung-2")
                .map(iss -> inBackground(() -> app.as(token(acme, "iss", iss))))
                .toList();
        await().until(() -> asked.size() == 3);

        app.as(token(acme, "iss", "hung-3")).isProblem(503, "provider_unavailable");
        app.bean(IssuerChanges.class).changed(acme.iss);
        app.as(token(acme)).isUser("ada");

        release.complete(null);
        hung.forEach(reply -> reply.join().isProblem(401, "issuer_untrusted"));
        assertThat(asked).doesNotContain("hung-3");
        app.as(token(globex)).isUser("ada");
    }

    @Test
    void anAnswerThatWasReadBeforeAChangeDoesNotOutliveIt() {
        CompletableFuture<Void> release = new CompletableFuture<>();
        CompletableFuture<Void> read = new CompletableFuture<>();
        beforeAnswer = iss -> (read.complete(null) ? release : read).join();
        CompletableFuture<Reply> slow = inBackground(() -> app.as(token(acme)));
        read.join();

        rows.remove(acme.iss);
        app.bean(IssuerChanges.class).changed(acme.iss);
        app.as(token(acme)).isProblem(401, "issuer_untrusted");
        release.complete(null);
        slow.join();

        app.as(token(acme)).isProblem(401, "issuer_untrusted");
    }

    static Stream<Arguments> badAnswers() {
        return Stream.of(
                Arguments.of("iss", "https://other.example", "its \"iss\" is another one"),
                Arguments.of("iss", null, "\"iss\" is missing"),
                Arguments.of("aliases", List.of(staff.iss), "cannot have \"aliases\""),
                Arguments.of("bearerTokenFile", "pom.xml", "cannot have \"bearerTokenFile\""),
                Arguments.of("decryptionKey", "{}", "cannot have \"decryptionKey\""),
                Arguments.of(
                        "introspection", map("clientId", "c", "clientSecret", "s"), "cannot have \"introspection\""),
                Arguments.of("login", map("label", "Acme"), "\"login.clientId\" is missing"),
                Arguments.of("audience", "api", "Did you mean \"audiences\"?"),
                Arguments.of("validators", "none", "no OAuth2TokenValidator<Jwt> bean"));
    }

    @ParameterizedTest
    @MethodSource("badAnswers")
    void anAnswerThatAsksForTooMuchIsNotTrusted(String field, Object value, String cause, CapturedOutput log) {
        rows.put(acme.iss, row(acme, field, value));

        app.as(token(acme)).isProblem(401, "issuer_untrusted");

        assertThat(log).contains(cause);
        assertThat(acme.calls).isEmpty();
    }

    @Test
    void underStrictAnIssuerWithAFindingIsNotLetIn(CapturedOutput log) {
        rows.put(acme.iss, row(acme, "tenants", Set.of("a", "b"), "usernameClaim", new String[] {"email"}));

        app.as(token(acme, "tid", "a", "email", "ada@example.com")).isProblem(401, "issuer_untrusted");

        assertThat(log).contains("Or accept the finding tenants-share-names:");
    }

    @Test
    void onlyAnIssuerThatNamesTheSharedClientGetsItsSecret() {
        rows.put(acme.iss, row(acme, "login", null));
        rows.put(globex.iss, row(globex, "login", map("clientId", "another")));

        app.get("/.oauthRedirect?issuer=" + acme.iss).isErrorPage(400, "issuer_unknown");
        new Browser().visit(app.url + "/.oauthRedirect?issuer=" + globex.iss).isErrorPage(502, "login_failed");

        assertThat(globex.last("/token").parameters()).doesNotContainKey("client_secret");
        assertThat(globex.last("/token").authorization()).isNull();
    }

    @Test
    void aLoginFinishesOnAnInstanceThatHasNeverSeenItsIssuerAndRefreshes() {
        Browser browser = new Browser();
        Reply sent = browser.visitUntil(app.url + "/.oauthRedirect?requestedUrl=/me&issuer=" + acme.iss, "/authorize");
        assertThat(browser.cookies.values()).singleElement().asString().startsWith("2~");

        String second = instances.second.url;
        Map<String, String> request = Values.queryOf(sent.destination());
        assertThat(request.get("redirect_uri")).isEqualTo(app.url + "/.oauthCallback");
        request.put("redirect_uri", second + "/.oauthCallback");
        acme.routes.put("/authorize", call -> acme.authorize(call, request));
        assertThat(browser.visit(sent.destination()).json()).containsEntry("iss", acme.iss);

        clock.advanceSeconds(acme.lifetime);
        browser.get(second + "/me").isUser("ada");
        assertThat(acme.refreshes()).isOne();
        rows.remove(acme.iss);
        instances.second.bean(IssuerChanges.class).changed(acme.iss);
        browser.get(second + "/me").isProblem(401, "issuer_untrusted");
    }

    @Test
    void aLoginWhoseIssuerGoesMeanwhileSpendsNoCode() {
        Browser browser = new Browser();
        Reply answer = browser.visitUntil(app.url + "/.oauthRedirect?issuer=" + acme.iss, "/.oauthCallback");

        rows.remove(acme.iss);
        app.bean(IssuerChanges.class).changed(acme.iss);

        browser.visit(answer.destination()).isErrorPage(400, "login_expired");
        assertThat(acme.count("/token")).isZero();
    }

    @Test
    void aRequestTakesOnlyTheTokensOfItsOwnIssuer() {
        as(token(acme), acme.iss).isUser("ada");
        as(token(globex), acme.iss).isProblem(401, "issuer_untrusted");
        as(token(staff), acme.iss).isProblem(401, "issuer_untrusted");
        as(token(staff), staff.iss + "/").isUser("ada");
        as(token(entra, "iss", "entra/a", "tid", "a"), "entra/a").isUser("ada");
        as(token(entra, "iss", "entra/b", "tid", "b"), "entra/a").isProblem(401, "issuer_untrusted");
        as(token(acme), "unknown").isProblem(401, "issuer_untrusted");
        as(token(acme), "broken").isProblem(503, "provider_unavailable");
        as(KEY, acme.iss).isUser("operator");
        app.get("/optional", "Authorization", "Bearer " + token(globex), TENANT, acme.iss)
                .isAnonymous();
    }

    @Test
    void theManagerForSpringSecuritysOwnFilterRefusesAnotherTenantToo() {
        MockHttpServletRequest request = new MockHttpServletRequest("GET", "/me");
        request.addHeader(TENANT, acme.iss);
        @SuppressWarnings("unchecked")
        AuthenticationManagerResolver<HttpServletRequest> managers = app.bean(AuthenticationManagerResolver.class);

        assertThatThrownBy(
                        () -> managers.resolve(request).authenticate(new BearerTokenAuthenticationToken(token(globex))))
                .isInstanceOf(Refusal.class);
    }

    @Test
    void aBrowserLogsInAtTheIssuerOfThePageThatItAskedFor() {
        Browser browser = new Browser();

        assertThat(browser.visit(app.url + pageOf(acme)).json()).containsEntry("iss", acme.iss);
        browser.get(app.url + pageOf(globex)).isProblem(401, "issuer_untrusted");
        assertThat(browser.get(app.url + "/.oauthSession", TENANT, globex.iss).json())
                .containsEntry("authenticated", false);
        assertThat(browser.visit(app.url + pageOf(globex)).json()).containsEntry("iss", globex.iss);
    }

    @Test
    void aLoginCannotLeaveTheRequestsIssuer() {
        assertThat(app.get("/.oauthRedirect", TENANT, acme.iss).destination()).startsWith(acme.url);
        app.get("/.oauthRedirect?issuer=" + globex.iss, TENANT, acme.iss).isErrorPage(400, "issuer_unknown");
        app.get("/.oauthRedirect", TENANT, "unknown").isErrorPage(400, "issuer_unknown");
        assertThat(asked).containsExactly(acme.iss);

        Browser browser = new Browser();
        Reply answer = browser.visitUntil(app.url + "/.oauthRedirect?issuer=" + globex.iss, "/.oauthCallback");
        browser.get(answer.destination(), TENANT, acme.iss).isErrorPage(403, "login_refused");
    }

    @Test
    void aUserOfAnotherTenantOfTheSameIssuerIsNotSentRoundInCircles() {
        entra.iss = "entra/b";
        entra.idClaims = new Object[] {"tid", "b"};

        new Browser().visit(app.url + "/t/entra_b/page").isUser("ada");
        new Browser().visit(app.url + "/t/entra_a/page").isErrorPage(403, "login_refused");
    }

    @Test
    void resourceMetadataNamesTheRequestsIssuerAndNoOtherTenant() {
        String document = "/.well-known/oauth-protected-resource";
        app.as(token(globex)).isUser("ada");

        assertThat(app.get(document).json()).containsEntry("authorization_servers", List.of(staff.iss));
        assertThat(app.get(document, TENANT, acme.iss).json())
                .containsEntry("authorization_servers", List.of(acme.iss));
        assertThat(app.get(document + pageOf(acme)).json()).containsEntry("authorization_servers", List.of(acme.iss));
        assertThat(app.get(document, TENANT, "unknown").json()).doesNotContainKey("authorization_servers");
    }

    private static <T> CompletableFuture<T> inBackground(Supplier<T> task) {
        return CompletableFuture.supplyAsync(task, work -> new Thread(work).start());
    }

    private static Reply as(String token, String tenant) {
        return app.get("/me", "Authorization", "Bearer " + token, TENANT, tenant);
    }

    private static String pageOf(TestProvider provider) {
        return "/t/" + URI.create(provider.iss).getPort() + "/page";
    }

    private static String token(TestProvider provider, Object... changes) {
        return provider.keys.get(0).sign(change(provider.claims("aud", "api"), changes));
    }

    private static Map<String, Object> row(TestProvider provider, Object... changes) {
        return change(map("iss", provider.iss, "login", map("clientId", TestProvider.CLIENT_ID)), changes);
    }

    @RestController
    static class Pages {
        @LoginRedirect
        @GetMapping("/t/{tenant}/page")
        Map<String, Object> page(AuthInfo user) {
            return Routes.show(user);
        }
    }
}
