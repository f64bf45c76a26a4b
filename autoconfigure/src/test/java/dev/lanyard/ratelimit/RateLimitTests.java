package dev.lanyard.ratelimit;

import static dev.lanyard.harness.Values.inParallel;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.lanyard.AuthExcepted;
import dev.lanyard.RateLimit;
import dev.lanyard.RateLimitKey;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestKey;
import dev.lanyard.harness.TestProvider;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.security.authentication.BadCredentialsException;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

class RateLimitTests {

    private final TestClock clock = new TestClock();

    @AutoClose
    private final TestProvider idp = new TestProvider(clock);

    @AutoClose
    private TestApp app;

    private TestApp.Builder builder() {
        return TestApp.on(clock)
                .loginAt(idp)
                .env("JWT_SECRET", "thirty-two bytes of HMAC secret!")
                .with(Limited.class);
    }

    @Test
    void theLimitCountsPerIssuerAndUserElsePerAddress() {
        app = builder()
                .properties("lanyard.rate-limit.limit", "2", "lanyard.rate-limit.window", "10s")
                .start();
        assertThat(inParallel(10, () -> app.as(idp.token()).status()))
                .filteredOn(status -> status == 200)
                .hasSize(2);
        clock.advance(Duration.ofMillis(2500));
        assertThat(app.as(idp.token()).isProblem(429, "rate_limited").header("Retry-After"))
                .isEqualTo("8");
        app.as(idp.token("sub", "bo")).isUser("bo");
        app.as(TestKey.hmac("thirty-two bytes of HMAC secret!").sign(idp.claims("iss", "jwt-secret")))
                .isUser("ada");
        app.as("junk").hasStatus(401);
        app.get("/open").hasStatus(200);
        app.get("/open", "X-Forwarded-For", "1.2.3.4").hasStatus(429);
        app.get("/health").hasStatus(404);
        app.get("/.oauthRedirect").hasStatus(429);
        app.get("/.oauthSession").hasStatus(200);
        app.get("/.oauthSession").hasStatus(200);
        app.get("/.oauthSession").hasStatus(429);
        app.get("/.oauthLogout").hasStatus(200);
        app.get("/.oauthLogout").hasStatus(200);
        app.get("/.oauthLogout").hasStatus(429);
        new Browser().post(app.url + "/.oauthBackchannelLogout").hasStatus(400);
        clock.advance(Duration.ofMillis(7500));
        app.as(idp.token()).isUser("ada");
    }

    @Test
    void behindATrustedProxyEachClientNetworkOrCustomKeyHasItsOwn() {
        app = builder()
                .env("TRUST_PROXY", "127.0.0.1")
                .bean("key", (RateLimitKey) (request, user) -> request.getHeader("X-Tenant"))
                .start();
        app.get("/once", "X-Forwarded-For", "1.2.3.4").hasStatus(200);
        app.get("/once", "X-Forwarded-For", "9.9.9.9, 1.2.3.4").hasStatus(429);
        app.get("/once", "X-Forwarded-For", "2001:db8::1").hasStatus(200);
        app.get("/once", "X-Forwarded-For", "2001:db8::2").hasStatus(429);
        app.get("/once", "X-Forwarded-For", "2001:db8:0:1::1").hasStatus(200);
        app.get("/once", "X-Forwarded-For", "1.2.3.4", "X-Tenant", "a").hasStatus(200);
        app.get("/once", "X-Tenant", "a").hasStatus(429);
        app.get("/open", "X-Tenant", "a").hasStatus(200);
    }

    @Test
    void aRouteMayCountFailuresOnlyAndThenRefusesEvenTheRightGuess() {
        app = builder().start();
        IntStream.range(0, 10).forEach(i -> app.get("/guess?pin=right").hasStatus(200));
        assertThat(inParallel(20, () -> app.get("/guess?pin=wrong").status()))
                .filteredOn(status -> status == 401)
                .hasSize(3);
        app.get("/guess?pin=right").isProblem(429, "rate_limited");
        clock.advance(Duration.ofMinutes(1));
        app.get("/guess?pin=right").hasStatus(200);
    }

    @Test
    void soMayTheWholeApplication() {
        app = builder()
                .properties("lanyard.rate-limit.limit", "2", "lanyard.rate-limit.failures-only", "true")
                .start();
        inParallel(10, () -> app.as(idp.token())).forEach(reply -> reply.isUser("ada"));
        app.as("junk").hasStatus(401);
        app.as("junk").hasStatus(401);
        await().untilAsserted(() -> app.as(idp.token()).hasStatus(429));
    }

    @ParameterizedTest
    @ValueSource(strings = {"/.oauthSession", "/optional"})
    void aWrongGuessIsAFailureEvenWhereItGets200(String path) {
        app = builder()
                .properties("lanyard.rate-limit.limit", "2", "lanyard.rate-limit.failures-only", "true")
                .start();
        for (int i = 0; i < 3; i++) {
            app.as(idp.token("exp", clock.seconds() - 60), path).hasStatus(200);
            app.get(path, "Cookie", "lanyard=stale").hasStatus(200);
        }
        app.as("junk", path).hasStatus(200);
        app.as("junk", path).hasStatus(200);
        await().untilAsserted(() -> app.as(idp.token(), path).hasStatus(429));
        app.as(idp.token()).hasStatus(429);
    }

    @Test
    void aBadWindowStopsStartUp() {
        assertThatThrownBy(() -> builder().with(Broken.class).start())
                .hasMessageContaining("@RateLimit on")
                .hasMessageContaining("broken");
    }

    @AuthExcepted
    @RestController
    static class Limited {

        @RateLimit(limit = 1, window = "1h")
        @GetMapping("/once")
        Callable<String> once() {
            return () -> "{}";
        }

        @RateLimit(limit = 3, failuresOnly = true)
        @GetMapping("/guess")
        void guess(@RequestParam String pin) {
            if (!pin.equals("right")) {
                throw new BadCredentialsException("wrong pin");
            }
        }
    }

    @RestController
    static class Broken {
        @RateLimit(limit = 1, window = "soon")
        @GetMapping("/broken")
        void broken() {}
    }
}
