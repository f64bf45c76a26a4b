package dev.lanyard.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.json.JsonMapper;

/** Step-up in a browser, at a realm whose second level asks for the password again. */
class KeycloakStepUpIT {

    private static final String REALM = """
            {"realm": "levels", "enabled": true, "browserFlow": "by level", "accessTokenLifespan": 3600,
             "attributes": {"acr.loa.map": "{\\"silver\\": 1, \\"gold\\": 2}"},
             "clients": [{"clientId": "blog", "secret": "%s", "redirectUris": ["*"]}],
             "users": [{"username": "ada", "firstName": "Ada", "lastName": "A", "email": "ada@example.com", "enabled": true,
                        "credentials": [{"type": "password", "value": "%s"}]}],
             "authenticatorConfig": [
               {"alias": "one", "config": {"loa-condition-level": "1", "loa-max-age": "36000"}},
               {"alias": "two", "config": {"loa-condition-level": "2", "loa-max-age": "36000"}}],
             "authenticationFlows": [
               {"alias": "by level", "providerId": "basic-flow", "topLevel": true, "authenticationExecutions": [
                 {"authenticator": "auth-cookie", "requirement": "ALTERNATIVE", "priority": 1},
                 {"flowAlias": "levels", "authenticatorFlow": true, "requirement": "ALTERNATIVE", "priority": 2}]},
               {"alias": "levels", "providerId": "basic-flow", "authenticationExecutions": [
                 {"flowAlias": "silver", "authenticatorFlow": true, "requirement": "CONDITIONAL", "priority": 1},
                 {"flowAlias": "gold", "authenticatorFlow": true, "requirement": "CONDITIONAL", "priority": 2}]},
               {"alias": "silver", "providerId": "basic-flow", "authenticationExecutions": [
                 {"authenticator": "conditional-level-of-authentication", "authenticatorConfig": "one", "requirement": "REQUIRED", "priority": 1},
                 {"authenticator": "auth-username-password-form", "requirement": "REQUIRED", "priority": 2}]},
               {"alias": "gold", "providerId": "basic-flow", "authenticationExecutions": [
                 {"authenticator": "conditional-level-of-authentication", "authenticatorConfig": "two", "requirement": "REQUIRED", "priority": 1},
                 {"authenticator": "auth-password-form", "requirement": "REQUIRED", "priority": 2}]}]}
            """.formatted(Keycloak.CLIENT_SECRET, Keycloak.PASSWORD);

    @AutoClose
    private static Keycloak keycloak;

    @AutoClose
    private static SampleServer app;

    @BeforeAll
    static void start() throws IOException {
        keycloak = new Keycloak();
        keycloak.change("POST", "", JsonMapper.shared().readTree(REALM));
        app = new SampleServer(
                "step-up=true",
                "OAUTH_URLS=" + keycloak.url() + "/realms/levels",
                "JWT_TRUSTED_CLIENTIDS=blog",
                "OAUTH_COOKIE_CLIENT_ID=blog",
                "OAUTH_COOKIE_CLIENT_SECRET=" + Keycloak.CLIENT_SECRET,
                "OAUTH_COOKIE_SECRET=" + "s".repeat(32));
    }

    private static void typePassword(Chromium browser) {
        browser.type("[name=password]", Keycloak.PASSWORD);
        browser.click("form [type=submit]");
    }

    @Test
    void aBrowserStepsUpAndComesBack() throws IOException {
        try (Chromium browser = new Chromium()) {
            browser.logIn(app.url(), "ada", Keycloak.PASSWORD);
            assertThat(browser.me().at("/claims/acr").asString()).isEqualTo("silver");

            browser.open(app.url() + "/gold?to=bo");
            typePassword(browser);
            browser.awaitText("Level gold");
            assertThat(browser.url()).isEqualTo(app.url() + "/gold?to=bo");

            browser.open(app.url() + "/unknown-level");
            browser.awaitText("step_up_failed");
            assertThat(browser.policyViolations()).isEmpty();

            browser.open(app.url());
            // Keycloak's own clock cannot be set, so its session has to grow a second old.
            long loggedInAt = browser.me().at("/claims/auth_time").asLong();
            Program.eventually().until(() -> System.currentTimeMillis() / 1000 > loggedInAt + 1);
            app.skip(Duration.ofMinutes(1));
            browser.open(app.url() + "/fresh");
            browser.find("[name=password]");
            app.skip(Duration.ZERO);
            typePassword(browser);
            browser.awaitText("Freshly logged in");
            assertThat(browser.me().at("/claims/auth_time").asLong()).isGreaterThan(loggedInAt);
        }
    }
}
