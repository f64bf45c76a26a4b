package dev.lanyard.outbound;

import static dev.lanyard.harness.Values.change;
import static dev.lanyard.harness.Values.map;
import static dev.lanyard.outbound.TokenProvider.fetches;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import dev.lanyard.AuthInfo;
import dev.lanyard.RunAsUser;
import dev.lanyard.ServiceTokenException;
import dev.lanyard.ServiceTokens;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.TestServer;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import org.springframework.boot.test.system.CapturedOutput;

class TokenExchangeTests extends ServiceCalls {

    @Test
    void eachCallersTokenIsExchangedOnce() {
        String ada = idp.token();
        String first = as(ada, "user");
        assertThat(as(ada, "user")).startsWith("Bearer service-").isEqualTo(first);
        assertThat(fetches(idp))
                .singleElement()
                .extracting(TestServer.Call::parameters)
                .isEqualTo(map(
                        "grant_type",
                        "urn:ietf:params:oauth:grant-type:token-exchange",
                        "subject_token",
                        ada,
                        "audience",
                        "billing",
                        "subject_token_type",
                        "urn:ietf:params:oauth:token-type:access_token",
                        "requested_token_type",
                        "urn:ietf:params:oauth:token-type:access_token",
                        "client_id",
                        TestProvider.CLIENT_ID,
                        "client_secret",
                        TestProvider.CLIENT_SECRET));
        assertThat(List.of(
                        first,
                        as(idp.token("sub", "bo"), "user"),
                        as(idp.token("scope", "less"), "user"),
                        as(ada, "pinned")))
                .doesNotHaveDuplicates();
    }

    @Test
    void anExchangedTokenIsNotUsedLongerThanTheCallers() {
        String token = idp.token("exp", CLOCK.seconds() + 60);
        String first = as(token, "user");
        CLOCK.advanceSeconds(59);
        assertThat(as(token, "user")).isEqualTo(first);
        CLOCK.advanceSeconds(1);
        idp.edit = answer -> answer.put("error", "invalid_grant");
        assertThat(as(token, "user")).endsWith("answered 400 invalid_grant.");
    }

    @Test
    void aTokenIsExchangedOnlyWhereItWasMadeUnlessTheSettingsSayOtherwise() {
        String token = partner.token();
        assertThat(as(token, "user")).startsWith("Bearer service-");
        assertThat(partner.last("/token").parameters())
                .containsEntry("client_id", "at-partner")
                .containsEntry("subject_token", token);
        assertThat(as(token, "pinned"))
                .contains("\"pinned\"", "is from \"" + partner.iss, "lanyard.clients.pinned.caller-issuers");
        assertThat(as(entraToken("north"), "federated")).contains("so it is not sent to");
        assertThat(fetches(idp)).isEmpty();

        assertThat(as(token, "federated")).startsWith("Bearer service-");
        assertThat(idp.last("/token").get("subject_token")).isEqualTo(token);
    }

    @Test
    void aSessionExchangesItsAccessTokenAlsoInAJob() {
        Browser browser = app.login();
        String exchanged = browser.get(app.url + "/relay/user").body();
        assertThat(idp.last("/token").get("subject_token")).isEqualTo(idp.issued("access_token"));
        assertThat(inAJob()).isEqualTo(exchanged).startsWith("Bearer service-");

        browser.cookies.remove("lanyard_at");
        assertThat(List.of(browser.get(app.url + "/relay/user").body(), inAJob()))
                .allMatch(answer -> answer.contains("no access token to exchange"));
        assertThat(fetches(idp)).hasSize(1);
    }

    private static String inAJob() {
        return app.bean(RunAsUser.class)
                .call(Relay.LAST_USER.get(), () -> app.bean(Relay.class).relay("user", null));
    }

    @Test
    void aJobForwardsASessionsAccessToken() {
        app.login().get(app.url + "/relay/user");
        assertThat(app.bean(RunAsUser.class)
                        .call(Relay.LAST_USER.get(), () -> app.bean(Relay.class).forward(service.url + "/echo")))
                .isEqualTo("Bearer " + idp.issued("access_token"));
    }

    @Test
    void withoutATokenToExchangeNobodyIsCalled() {
        assertThat(app.get("/relay/user").body())
                .startsWith("The client \"user\" has no token: it acts for the caller, and this thread has none.");
        assertThat(failure("user")).hasMessageContaining("this thread has none");
        assertThat(as(API_KEY, "user")).contains("no access token to exchange");
        Relay.LAST_USER.set(AuthInfo.builder(idp.iss, "ada")
                .token("bound")
                .claims(map("cnf", map("jkt", "x")))
                .build());
        assertThat(inAJob()).contains("bound to the caller's key");
        idp.edit = tokens -> tokens.put("access_token", idp.token("cnf", map("jkt", "x")));
        assertThat(app.login().get(app.url + "/relay/user").body()).contains("bound to the caller's key");
        assertThat(fetches(idp)).isEmpty();
        assertThat(service.calls).isEmpty();
    }

    @Test
    void aRefusedExchangeNamesItsCauseAndNoTokenAndSparesOtherUsers(CapturedOutput log) {
        String ada = idp.token();
        Logger web = (Logger) LoggerFactory.getLogger("org.springframework.web.client");
        web.setLevel(Level.TRACE);
        try {
            idp.edit = answer -> change(
                    answer,
                    "error",
                    "access_denied",
                    "error_description",
                    "Not for " + ada + " or " + ada.substring(0, 40) + "\nTrace");
            assertThat(as(ada, "user")).endsWith("answered 400 access_denied: Not for *** or ***");
            idp.edit = answer -> {};
            assertThat(as(ada, "user")).contains("access_denied");
            assertThat(as(idp.token("sub", "bo"), "user")).startsWith("Bearer service-");
        } finally {
            web.setLevel(null);
        }
        assertThat(log).contains("Writing [").doesNotContain(ada, "Bearer service-", TestProvider.CLIENT_SECRET);
    }

    @Test
    void onBehalfOfAsksTheCallersTenant() {
        String token = entraToken("south");
        assertThat(as(token, "graph")).startsWith("Bearer service-");
        assertThat(entra.last("/south/token").parameters())
                .isEqualTo(map(
                        "grant_type",
                        "urn:ietf:params:oauth:grant-type:jwt-bearer",
                        "client_id",
                        "api",
                        "client_secret",
                        "s",
                        "assertion",
                        token,
                        "scope",
                        "api://graph/.default",
                        "requested_token_use",
                        "on_behalf_of"));
        assertThat(as(token, "north")).contains("so it is not sent to");
        assertThat(as(entraToken("north"), "north")).startsWith("Bearer service-");

        app.bean(ServiceTokens.class).token("daemon");
        assertThat(entra.last("/south/token").get("grant_type")).isEqualTo("client_credentials");
    }

    @Test
    void entrasClaimsChallengeReachesTheApplication() {
        entra.edit = answer -> change(answer, "error", "interaction_required", "claims", "{\"access_token\":{}}");
        as(entraToken("north"), "graph");
        ServiceTokenException failure = app.bean(RunAsUser.class).call(Relay.LAST_USER.get(), () -> failure("graph"));
        assertThat(failure.error()).isEqualTo("interaction_required");
        assertThat(failure.claimsChallenge()).isEqualTo("{\"access_token\":{}}");
    }
}
