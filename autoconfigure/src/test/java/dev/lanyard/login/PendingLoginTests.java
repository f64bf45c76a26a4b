package dev.lanyard.login;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.harness.Values;
import org.junit.jupiter.api.Test;

/** The forms of the cookie of a login under way. */
class PendingLoginTests {
    private static final String HEAD = "~1700000000000~" + "f".repeat(22) + "~" + "s".repeat(43) + "~";

    @Test
    void format1StaysAsItWas() {
        PendingLogin login = PendingLogin.parse("1" + HEAD + "abcd~/page");

        assertThat(login.destination()).isEqualTo("abcd~/page");
        assertThat(login.field(PendingLogin.ISS)).isNull();
        assertThat(login.format()).isEqualTo("1" + HEAD + "abcd~/page");
    }

    @Test
    void format2KeepsFieldsThatThisReleaseDoesNotKnow() {
        String cookie = "2" + HEAD + Values.base64("{\"iss\":\"a~b\",\"later\":1}") + "~/~page";
        PendingLogin login = PendingLogin.parse(cookie);

        assertThat(login.field(PendingLogin.ISS)).isEqualTo("a~b");
        assertThat(login.destination()).isEqualTo("/~page");
        assertThat(login.format()).isEqualTo(cookie);
    }

    @Test
    void damagedFieldsAreNoLoginOrNoFields() {
        assertThat(PendingLogin.parse("2" + HEAD + "abcde~/page")).isNull();
        assertThat(PendingLogin.parse("2" + HEAD + "~/page")).isNull();
        assertThat(PendingLogin.parse("2" + HEAD + "abcd~/page").field(PendingLogin.ISS))
                .isNull();
    }
}
