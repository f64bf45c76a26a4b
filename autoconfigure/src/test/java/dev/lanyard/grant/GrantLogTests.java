package dev.lanyard.grant;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.slf4j.LoggerFactory;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class GrantLogTests {

    @Test
    void springsClientLogsNoCodeOrRefreshToken(CapturedOutput log) {
        TestClock clock = new TestClock();
        Logger web = (Logger) LoggerFactory.getLogger("org.springframework.web.client");
        try (TestProvider idp = new TestProvider(clock);
                TestApp app = TestApp.on(clock).loginAt(idp).start()) {
            web.setLevel(Level.TRACE);
            Browser browser = app.login();
            String refreshToken = idp.issued("refresh_token");
            clock.advanceSeconds(60);
            browser.get(app.url + "/me").isUser("ada");
            assertThat(log)
                    .contains("grant_type=[refresh_token]")
                    .doesNotContain(refreshToken, "code=[", "code_verifier");
        } finally {
            web.setLevel(null);
        }
    }
}
