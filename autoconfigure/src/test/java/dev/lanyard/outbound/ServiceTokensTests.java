package dev.lanyard.outbound;

import static dev.lanyard.harness.TestServer.status;
import static dev.lanyard.harness.Values.change;
import static dev.lanyard.harness.Values.claimsOf;
import static dev.lanyard.harness.Values.inParallel;
import static dev.lanyard.harness.Values.map;
import static dev.lanyard.outbound.TokenProvider.LIFETIME;
import static dev.lanyard.outbound.TokenProvider.fetches;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lanyard.ServiceTokenException;
import dev.lanyard.ServiceTokens;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.TestServer;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.http.HttpMethod;

class ServiceTokensTests extends ServiceCalls {

    @Test
    void clientCredentialsAreFetchedOnceUntilShortlyBeforeTheyExpire() {
        String first = call();
        CLOCK.advanceSeconds(LIFETIME - 31);
        assertThat(call())
                .startsWith("Bearer service-")
                .isEqualTo(first)
                .isEqualTo("Bearer " + app.bean(ServiceTokens.class).token("machine"));
        assertThat(fetches(idp))
                .singleElement()
                .extracting(TestServer.Call::parameters)
                .isEqualTo(map(
                        "grant_type",
                        "client_credentials",
                        "client_id",
                        "robot",
                        "client_secret",
                        "robot ${secret}",
                        "scope",
                        "read write more",
                        "audience",
                        "a AND b",
                        "resource",
                        "https://api.example",
                        "org_id",
                        "7"));
        CLOCK.advanceSeconds(1);
        assertThat(call()).isNotEqualTo(first);
    }

    @ParameterizedTest
    @CsvSource({"10, 5", "120.0, 90", ", 270", "soon, 270", "0, 270"})
    void anyLifetimeIsCached(String expiresIn, long used) {
        idp.edit = answer -> change(answer, "expires_in", expiresIn, "token_type", null);
        String first = call();
        CLOCK.advanceSeconds(used - 1);
        assertThat(call()).isEqualTo(first);
        CLOCK.advanceSeconds(1);
        assertThat(call()).isNotEqualTo(first);
    }

    @Test
    void aJwtEndsAtItsOwnExpiry() {
        idp.edit = answer ->
                change(answer, "access_token", idp.token("exp", CLOCK.seconds() + 100), "token_type", "bearer");
        String first = call();
        CLOCK.advanceSeconds(70);
        assertThat(call()).isNotEqualTo(first);
    }

    @Test
    void parallelCallsShareOneFetchAndOneRenewal() {
        CountDownLatch started = new CountDownLatch(16);
        idp.routes.put("/token", TestServer.heldBy(started, idp.routes.get("/token")));
        List<String> tokens = inParallel(16, () -> {
            started.countDown();
            return call();
        });
        assertThat(tokens).containsOnly(tokens.get(0));
        assertThat(fetches(idp)).hasSize(1);

        service.routes.put("/echo", call -> (tokens.contains(call.authorization()) ? status(401) : ECHO).serve(call));
        assertThat(Set.copyOf(inParallel(16, ServiceTokensTests::call)))
                .singleElement()
                .asString()
                .startsWith("Bearer service-");
        assertThat(fetches(idp)).hasSize(2);
    }

    @Test
    void aRejectedRequestIsSentAgainWithItsBody() {
        String first = call();
        service.routes.put("/echo", call -> (first.equals(call.authorization()) ? status(401) : ECHO).serve(call));
        assertThat(send(HttpMethod.POST, service.url + "/echo").getBody())
                .startsWith("Bearer service-")
                .isNotEqualTo(first);
        assertThat(service.last("/echo").get("order")).isEqualTo("1");
    }

    @Test
    void aServiceThatRejectsEverythingCausesFewFetches() {
        service.routes.put("/echo", status(401));
        for (int i = 0; i < 10; i++) {
            assertThat(send(HttpMethod.GET, service.url + "/echo")
                            .getStatusCode()
                            .value())
                    .isEqualTo(401);
        }
        assertThat(fetches(idp)).hasSize(2);
        assertThat(service.calls).hasSize(11);
        CLOCK.advanceSeconds(30);
        call();
        assertThat(fetches(idp)).hasSize(3);
    }

    @Test
    void aForbiddenRequestKeepsItsToken() {
        service.routes.put("/echo", status(403));
        call();
        assertThat(fetches(idp)).hasSize(1);
    }

    @Test
    void aFailureIsNotRepeatedAtOnceAndAGoodTokenServesThroughIt() {
        String token = call();
        TestServer.Route working = idp.routes.put("/token", status(503));
        CLOCK.advanceSeconds(LIFETIME - 10);
        assertThat(List.of(call(), call())).containsOnly(token);
        assertThat(fetches(idp)).hasSize(2);

        CLOCK.advanceSeconds(10);
        assertThatThrownBy(ServiceTokensTests::call)
                .isInstanceOf(ServiceTokenException.class)
                .hasMessage("The client \"machine\" has no token: %s/token answered 503.", idp.url);
        idp.routes.put("/token", working);
        assertThat(failure("machine")).hasMessageContaining("503");
        assertThat(fetches(idp)).hasSize(3);
        CLOCK.advanceSeconds(2);
        assertThat(call()).startsWith("Bearer service-");
    }

    @Test
    void aRejectedClientLosesItsTokenAndItsSecretIsNotQuoted() {
        call();
        CLOCK.advanceSeconds(LIFETIME - 10);
        idp.edit = answer -> change(
                answer, "error", "invalid_client", "error_description", "AADSTS7000215: robot ${secret} is wrong");
        assertThat(failure("machine"))
                .hasMessageEndingWith("answered 400 invalid_client: AADSTS7000215")
                .extracting(ServiceTokenException::error)
                .isEqualTo("invalid_client");
    }

    @ParameterizedTest
    @CsvSource({"access_token,", "access_token, two words", "token_type, DPoP", "token_type, N_A"})
    void onlyABearerTokenIsUsed(String member, String value) {
        idp.edit = answer -> change(answer, member, value);
        assertThat(failure("machine")).hasMessageEndingWith("holds no bearer access token.");
    }

    @Test
    void otherHostsGetNoToken(CapturedOutput log) {
        assertThat(send(HttpMethod.GET, elsewhere.url + "/echo").getBody()).isEqualTo("null");
        assertThat(send(HttpMethod.GET, service.url.replace("127.0.0.1", "localhost") + "/echo")
                        .getBody())
                .isEqualTo("null");
        assertThat(app.bean(Relay.class)
                        .client("machine")
                        .get()
                        .uri(service.url + "/echo")
                        .header("Authorization", "Own 1")
                        .retrieve()
                        .body(String.class))
                .isEqualTo("Own 1");
        elsewhere.routes.put("/echo", status(401));
        send(HttpMethod.GET, elsewhere.url + "/echo");
        assertThat(fetches(idp)).isEmpty();
        assertThat(log).contains(elsewhere.url + " answered 401", "lanyard.clients.machine.hosts");
    }

    static TestServer.Route redirect(int status, String location) {
        return call -> {
            call.exchange().getResponseHeaders().set("Location", location);
            call.exchange().sendResponseHeaders(status, -1);
        };
    }

    @ParameterizedTest
    @ValueSource(ints = {301, 302, 303, 307, 308})
    void theTokenFollowsARedirectOnlyWithinItsOrigin(int status) {
        service.routes.put("/near", redirect(status, "echo"));
        service.routes.put("/far", redirect(status, elsewhere.url + "/back"));
        elsewhere.routes.put("/back", redirect(status, service.url + "/echo"));

        assertThat(send(HttpMethod.POST, service.url + "/near").getBody()).startsWith("Bearer service-");
        assertThat(service.last("/echo").get("order")).isEqualTo(status < 307 ? null : "1");
        assertThat(send(HttpMethod.GET, service.url + "/far").getBody()).isEqualTo("null");
        assertThat(app.as(idp.token(), "/forward?to=" + service.url + "/far").body())
                .isEqualTo("null");
        assertThat(elsewhere.calls).hasSize(2).allMatch(call -> call.authorization() == null);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/odd", "?again", "file:///tmp/x", "not a url"})
    void aRedirectThatLeadsNowhereIsTheAnswer(String location) {
        service.routes.put("/odd", redirect(302, location));
        assertThat(send(HttpMethod.GET, service.url + "/odd").getStatusCode().value())
                .isEqualTo(302);
    }

    @Test
    void anOrderIsNotPlacedAgainBecauseItsReceiptIsRefused() {
        service.routes.put("/orders", redirect(303, "/echo"));
        service.routes.put("/echo", status(401));
        assertThat(send(HttpMethod.POST, service.url + "/orders")
                        .getStatusCode()
                        .value())
                .isEqualTo(401);
        assertThat(service.count("/orders")).isOne();
    }

    @Test
    void groupsGetTheTokenOfTheirClient() {
        assertThat(app.bean(Billing.class).echo()).startsWith("Bearer service-").isNotEqualTo(call());
        assertThat(fetches(idp).get(0).get("client_secret")).isEqualTo(TestProvider.CLIENT_SECRET);
        assertThat(app.bean(Stock.class).echo()).isEqualTo(call());
        assertThat(app.bean(Open.class).echo()).isEqualTo("null");

        service.routes.put("/echo", redirect(302, elsewhere.url + "/echo"));
        assertThat(app.bean(Billing.class).echo()).isEqualTo("null");
    }

    @Test
    void anotherProviderIsAskedButNotTrusted() {
        assertThat(app.bean(ServiceTokens.class).token("outside")).startsWith("service-");
        assertThat(claimsOf(outside.last("/token").get("client_assertion")))
                .containsEntry("sub", "guest")
                .containsEntry("aud", outside.url + "/token");
        app.as(outside.token()).isProblem(401, "issuer_untrusted");

        assertThat(app.bean(ServiceTokens.class).token("plain")).startsWith("service-");
        assertThat(outside.last("/token").authorization()).isEqualTo("Basic Z3Vlc3Q6cw==");
    }
}
