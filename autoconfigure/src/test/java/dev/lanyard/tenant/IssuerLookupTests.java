package dev.lanyard.tenant;

import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.lanyard.IssuerChanges;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.Values;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.TrustedIssuers;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Issuers from the application's own data. */
@ExtendWith(OutputCaptureExtension.class)
class IssuerLookupTests extends Tenants {

    @Test
    void anAnswerStandsForItsMaximumAgeAndAnUnchangedOneKeepsItsKeys() {
        acme.lifetime = 3600;
        String token = token(acme);
        app.as(token).isUser("ada");
        app.as(token(acme)).isUser("ada");
        assertThat(ASKED).containsExactly(acme.iss);
        Issuer first = app.bean(TrustedIssuers.class).candidate(acme.iss);

        CLOCK.advance(Duration.ofMinutes(5));
        assertThat(app.bean(TrustedIssuers.class).candidate(acme.iss)).isSameAs(first);
        ROWS.remove(acme.iss);
        app.as(token).isUser("ada");
        CLOCK.advance(Duration.ofMinutes(5));

        app.as(token).isProblem(401, "issuer_untrusted");
        assertThat(ASKED).hasSize(3);
    }

    @Test
    void aChangeCountsAtOnceOnEveryInstance() {
        String token = token(acme);
        app.as(token).isUser("ada");
        instances.second.as(token).isUser("ada");

        ROWS.put(acme.iss, row(acme, "requiredClaims", List.of("plan")));
        app.bean(IssuerChanges.class).changed(acme.iss);
        app.as(token).isProblem(401, "token_invalid");
        instances.sync();
        instances.second.as(token).isProblem(401, "token_invalid");
        instances.second.as(token(acme, "plan", "paid")).isUser("ada");

        // A second change in the same millisecond.
        ROWS.remove(acme.iss);
        app.bean(IssuerChanges.class).changed(acme.iss);
        app.as(token(acme, "plan", "paid")).isProblem(401, "issuer_untrusted");
        assertThat(acme.count("/jwks")).isEqualTo(2);
    }

    @Test
    void nothingIsFetchedForAnUnknownIssuerAndAMissIsRemembered() {
        ROWS.remove(acme.iss);
        app.as(token(acme)).isProblem(401, "issuer_untrusted");
        ROWS.put(acme.iss, row(acme));
        app.as(token(acme)).isProblem(401, "issuer_untrusted");
        assertThat(ASKED).hasSize(1);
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
        assertThat(ASKED).hasSizeGreaterThan(190).containsOnlyOnce(acme.iss);
    }

    @Test
    void theBeanIsNotAskedAboutConfiguredOrOddNames() {
        app.as(token(staff)).isUser("ada");
        Stream.of("x".repeat(513), "a\0b", " " + acme.iss, staff.iss + "/", null)
                .forEach(iss -> app.as(token(acme, "iss", iss)).isProblem(401, "issuer_untrusted"));

        assertThat(ASKED).isEmpty();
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
        CLOCK.advanceSeconds(2);

        app.as(token).isUser("ada");
        assertThat(ASKED).hasSize(3);
        assertThat(acme.count("/jwks")).isOne();
    }

    @Test
    void concurrentRequestsShareOneLookup() {
        String token = token(acme);

        Values.inParallel(16, () -> app.as(token).isUser("ada"));

        assertThat(ASKED).containsExactly(acme.iss);
    }

    @Test
    void hungLookupsOfNewNamesAreCappedAndHoldUpNoKnownIssuer() {
        app.as(token(acme)).isUser("ada");
        CompletableFuture<Void> release = new CompletableFuture<>();
        beforeAnswer = iss -> (iss.startsWith("hung") ? release : CompletableFuture.completedFuture(null)).join();
        List<CompletableFuture<Reply>> hung = Stream.of("hung-1", "hung-2")
                .map(iss -> inBackground(() -> app.as(token(acme, "iss", iss))))
                .toList();
        await().until(() -> ASKED.size() == 3);

        app.as(token(acme, "iss", "hung-3")).isProblem(503, "provider_unavailable");
        app.bean(IssuerChanges.class).changed(acme.iss);
        app.as(token(acme)).isUser("ada");
        as(token(globex), globex.iss).isUser("ada");

        release.complete(null);
        hung.forEach(reply -> reply.join().isProblem(401, "issuer_untrusted"));
        assertThat(ASKED).doesNotContain("hung-3");
        app.as(token(globex)).isUser("ada");
    }

    @Test
    void anAnswerThatWasReadBeforeAChangeDoesNotOutliveIt() {
        CompletableFuture<Void> release = new CompletableFuture<>();
        CompletableFuture<Void> read = new CompletableFuture<>();
        beforeAnswer = iss -> (read.complete(null) ? release : read).join();
        CompletableFuture<Reply> slow = inBackground(() -> app.as(token(acme)));
        read.join();

        ROWS.remove(acme.iss);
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
        ROWS.put(acme.iss, row(acme, field, value));

        app.as(token(acme)).isProblem(401, "issuer_untrusted");

        assertThat(log).contains(cause);
        assertThat(acme.calls).isEmpty();
    }

    @Test
    void underStrictAnIssuerWithAFindingIsNotLetIn(CapturedOutput log) {
        ROWS.put(acme.iss, row(acme, "tenants", Set.of("a", "b"), "usernameClaim", new String[] {"email"}));

        app.as(token(acme, "tid", "a", "email", "ada@example.com")).isProblem(401, "issuer_untrusted");

        assertThat(log).contains("Or accept the finding tenants-share-names:");
    }

    @Test
    void notEvenAnIssuerThatNamesTheSharedClientGetsItsSecret() {
        ROWS.put(acme.iss, row(acme, "login", null));
        ROWS.put(globex.iss, row(globex, "login", map("clientId", TestProvider.CLIENT_ID, "clientSecret", "")));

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

        CLOCK.advanceSeconds(acme.lifetime);
        browser.get(second + "/me").isUser("ada");
        assertThat(acme.refreshes()).isOne();
        ROWS.remove(acme.iss);
        instances.second.bean(IssuerChanges.class).changed(acme.iss);
        browser.get(second + "/me").isProblem(401, "issuer_untrusted");
    }

    @Test
    void aLoginWhoseIssuerGoesMeanwhileSpendsNoCode() {
        Browser browser = new Browser();
        Reply answer = browser.visitUntil(app.url + "/.oauthRedirect?issuer=" + acme.iss, "/.oauthCallback");

        ROWS.remove(acme.iss);
        app.bean(IssuerChanges.class).changed(acme.iss);

        browser.visit(answer.destination()).isErrorPage(400, "login_expired");
        assertThat(acme.count("/token")).isZero();
    }
}
