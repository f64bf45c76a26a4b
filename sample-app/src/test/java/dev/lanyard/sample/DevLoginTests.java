package dev.lanyard.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class DevLoginTests {
    // The provider's clock does not skip along with Lanyard's.
    @AutoClose
    private static final SampleServer APP = new SampleServer("lanyard.token.clock-skew=5m");

    @AfterEach
    void resetClock() {
        APP.skip(Duration.ZERO);
    }

    @Test
    void loginGivesTheProvidersUserAndRole() {
        Client.Answer me = APP.client().loggedInAs("alice").get("/api/me");
        assertThat(me.at("/username")).isEqualTo("alice");
        assertThat(me.json().get("roles")).extracting(JsonNode::asString).containsExactly("admin");
        assertThat(me.at("/issuer/iss")).startsWith("http://127.0.0.1:");
    }

    @Test
    void anExpiredSessionIsRefreshedInPlaceAndCanStillLogOut() {
        Client browser = APP.client().loggedInAs("bob");
        Set<String> tokenIds = new HashSet<>(Set.of(browser.get("/api/me").at("/claims/jti")));
        for (int minutes = 1; minutes <= 2; minutes++) {
            APP.skip(Duration.ofMinutes(minutes));
            tokenIds.add(browser.get("/api/me").at("/claims/jti"));
        }
        assertThat(tokenIds).hasSize(3);
        assertThat(browser.follow(browser.form("/.oauthLogout", Map.of())).body())
                .contains("Hello, stranger");
    }

    @Test
    void logoutEndsTheSessionAndItsCopies() {
        Client browser = APP.client().loggedInAs("carol");
        Client copy = APP.client().withCookies(browser.cookies());
        assertThat(copy.get("/api/me").status()).isEqualTo(200);

        assertThat(browser.follow(browser.form("/.oauthLogout", Map.of())).body())
                .contains("Hello, stranger");

        assertThat(browser.cookies()).isEmpty();
        assertThat(copy.get("/api/me").at("/code")).isEqualTo("token_revoked");
        assertThat(browser.open("/dashboard").uri()).hasHost("127.0.0.1").hasPath("/authorize");
    }

    @Test
    void aConfiguredIssuerReplacesTheDevelopmentProvider() {
        Client browser = APP.client().loggedInAs("bob");
        String issuer = browser.get("/api/me").at("/issuer/iss");
        try (SampleServer other = new SampleServer(
                "OAUTH_URLS=" + issuer, "JWT_TRUSTED_AUDIENCES=lanyard-dev", "OAUTH_COOKIE_CLIENT_ID=blog")) {
            assertThat(other.client().get("/").body())
                    .contains("Hello, stranger")
                    .doesNotContain("development user");
            assertThat(other.client()
                            .bearer(browser.cookies().get("lanyard"))
                            .get("/api/me")
                            .at("/username"))
                    .isEqualTo("bob");
        }
    }
}
