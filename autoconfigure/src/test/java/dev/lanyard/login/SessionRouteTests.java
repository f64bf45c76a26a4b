package dev.lanyard.login;

import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.RoleProvider;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.TestServer;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class SessionRouteTests {

    private static final TestClock CLOCK = new TestClock();

    @AutoClose
    private static final TestProvider IDP = new TestProvider(CLOCK);

    @AutoClose
    private static final TestApp APP = TestApp.on(CLOCK)
            .loginAt(IDP)
            .bean("roles", (RoleProvider) user -> List.of("editor"))
            .properties("lanyard.session.idle-timeout", "200s", "lanyard.session.max-lifetime", "300s")
            .start();

    @AfterEach
    void reset() {
        IDP.reset();
    }

    private static Reply ask(Browser browser) {
        return browser.get(APP.url + "/.oauthSession");
    }

    @Test
    void itSaysWhoIsSignedInAndShowsNoToken() {
        IDP.idClaims = new Object[] {"name", "Ada L."};
        Reply reply = ask(APP.login()).hasStatus(200);

        assertThat(reply.json())
                .isEqualTo(map(
                        "authenticated",
                        true,
                        "username",
                        "ada",
                        "issuer",
                        IDP.iss,
                        "name",
                        "Ada L.",
                        "roles",
                        List.of("editor"),
                        "endsAt",
                        CLOCK.instant().plusSeconds(200).toString()));
        assertThat(reply.header("Cache-Control")).isEqualTo("no-store");
        assertThat(ask(new Browser()).hasStatus(200).json()).isEqualTo(map("authenticated", false));
    }

    @Test
    void askingRefreshesButKeepsNoIdleSessionAlive() {
        Browser browser = APP.login();
        String end = CLOCK.instant().plusSeconds(200).toString();

        for (int i = 0; i < 6; i++) {
            CLOCK.advanceSeconds(33);
            assertThat(ask(browser).json()).containsEntry("endsAt", end);
        }
        CLOCK.advanceSeconds(2);

        assertThat(IDP.refreshes()).isEqualTo(3);
        assertThat(ask(browser).json()).isEqualTo(map("authenticated", false));
    }

    @Test
    void activityMovesTheEndUpToTheMaximumLifetime() {
        Browser browser = APP.login();
        String end = CLOCK.instant().plusSeconds(300).toString();
        CLOCK.advanceSeconds(150);
        browser.get(APP.url + "/me").isUser("ada");

        assertThat(ask(browser).json()).containsEntry("endsAt", end);
    }

    @Test
    void withoutARefreshTokenItEndsWithItsTokens() {
        IDP.edit = tokens -> tokens.remove("refresh_token");

        assertThat(ask(APP.login()).json())
                .containsEntry("endsAt", CLOCK.instant().plusSeconds(60).toString());
    }

    @Test
    void anOutageIsNoLogout() {
        Browser browser = APP.login();
        IDP.routes.put("/token", TestServer.status(503));
        CLOCK.advanceSeconds(60);

        ask(browser).isProblem(503, "provider_unavailable");
    }
}
