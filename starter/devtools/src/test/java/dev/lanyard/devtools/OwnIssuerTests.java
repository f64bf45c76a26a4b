package dev.lanyard.devtools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.MACSigner;
import com.sun.net.httpserver.HttpServer;
import dev.lanyard.IssuerLookup;
import dev.lanyard.Sessions;
import dev.lanyard.TokenRevocation;
import dev.lanyard.autoconfigure.LanyardConfigurer;
import dev.lanyard.devtools.provider.DevProvider;
import dev.lanyard.support.Json;
import dev.lanyard.support.Telemetry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.security.authorization.AuthorizationDecision;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.cors.CorsConfiguration;

/** An application with issuers, a filter chain, CORS and a servlet path of its own. */
@ExtendWith(OutputCaptureExtension.class)
class OwnIssuerTests {

    private static final String SECRET = "a secret of at least thirty-two bytes";
    private static final AtomicInteger CACHE_HITS = new AtomicInteger();

    private static HttpServer provider;

    @AutoClose
    private static ConfigurableApplicationContext app;

    private final Browser browser = new Browser(Shop.urlOf(app) + "/api");

    static class OwnChain extends Shop {
        @Bean
        SecurityFilterChain own(HttpSecurity http) {
            return http.with(LanyardConfigurer.lanyard())
                    .cors(cors ->
                            cors.configurationSource(request -> new CorsConfiguration().applyPermitDefaultValues()))
                    .authorizeHttpRequests(requests -> requests.requestMatchers("/offers")
                            .hasRole("buyer")
                            .requestMatchers("/claims")
                            .access((user, context) -> new AuthorizationDecision(true))
                            .anyRequest()
                            .authenticated())
                    .build();
        }

        @Bean
        TokenRevocation veto() {
            return user -> user.username().equals("vetoed");
        }

        @Bean
        Telemetry cacheHits() {
            return new Telemetry() {
                @Override
                public void tokenCache(boolean hit) {
                    CACHE_HITS.addAndGet(hit ? 1 : 0);
                }
            };
        }
    }

    @BeforeAll
    static void start() throws IOException {
        provider = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        provider.createContext("/introspect", exchange -> {
            try (exchange) {
                boolean active = new String(exchange.getRequestBody().readAllBytes(), UTF_8).contains("op_good");
                exchange.getResponseHeaders().add("Content-Type", "application/json");
                exchange.sendResponseHeaders(200, 0);
                exchange.getResponseBody()
                        .write(Json.write(Map.of("active", active, "sub", "olu", "aud", "api"))
                                .getBytes(UTF_8));
            }
        });
        provider.start();
        String url = "http://127.0.0.1:" + provider.getAddress().getPort();
        app = Shop.start(
                OwnChain.class,
                "lanyard.dev.force=true",
                "spring.mvc.servlet.path=/api",
                "logging.level.dev.lanyard=trace",
                "OAUTH_URLS=" + url + "/gone",
                "JWT_TRUSTED_AUDIENCES=api",
                "OAUTH_COOKIE_CLIENT_ID=web",
                "lanyard.issuers[0].iss=own",
                "lanyard.issuers[0].secret=" + SECRET,
                "lanyard.issuers[0].required-claims.env=test",
                "lanyard.issuers[1].iss=opaque",
                "lanyard.issuers[1].type=introspection",
                "lanyard.issuers[1].introspection.url=" + url + "/introspect",
                "lanyard.issuers[1].introspection.prefix=op_",
                "lanyard.issuers[1].introspection.client-id=a",
                "lanyard.issuers[1].introspection.client-secret=b",
                "lanyard.api-keys[0].name=robot",
                "lanyard.api-keys[0].key=a-key-of-sixteen-characters");
    }

    @AfterAll
    static void stop() {
        provider.stop(0);
    }

    private static String token(String type, String secret, Map<String, Object> changes) throws JOSEException {
        Map<String, Object> claims = new HashMap<>(Map.of(
                "iss",
                "own",
                "sub",
                "ada",
                "aud",
                "api",
                "env",
                "test",
                "iat",
                1_700_000_000,
                "jti",
                UUID.randomUUID().toString()));
        claims.putAll(changes);
        JWSObject token = new JWSObject(
                new JWSHeader.Builder(JWSAlgorithm.HS256)
                        .type(new JOSEObjectType(type))
                        .build(),
                new Payload(claims));
        token.sign(new MACSigner(secret));
        return token.serialize();
    }

    private static String token(String claim, Object value) throws JOSEException {
        return token("JWT", SECRET, Map.of(claim, value));
    }

    private Browser.Page check(String pasted) {
        return browser.submit(browser.get("/.lanyard/token"), "token", pasted);
    }

    static Stream<Arguments> tokens() throws JOSEException {
        app.getBean(Sessions.class).endAll("own", "ended");
        return Stream.of(
                Arguments.of(null, token("sub", "ada")),
                Arguments.of(null, "op_good"),
                Arguments.of(null, "a-key-of-sixteen-characters"),
                Arguments.of("Size", "x".repeat(40_000)),
                Arguments.of("Format", "nonsense-of-any-kind"),
                Arguments.of("Introspection", "op_unknown"),
                Arguments.of("Issuer", token("iss", "<b>other</b>")),
                Arguments.of("Type and headers", token("logout+jwt", SECRET, Map.of())),
                Arguments.of("Signature", token("JWT", SECRET + "!", Map.of())),
                Arguments.of("Purpose", token("token_use", "refresh")),
                Arguments.of("User and required claims", token("env", "prod")),
                Arguments.of("User and required claims", token("sub", "")),
                Arguments.of("Expiry", token("exp", 1)),
                Arguments.of("Start of validity", token("nbf", 1e18)),
                Arguments.of("Audience and client", token("aud", "<b>x</b>")),
                Arguments.of("Sender", token("cnf", Map.of("jkt", "x"))),
                Arguments.of("Revocation", token("sub", "ended")),
                Arguments.of("Other validators", token("sub", "vetoed")));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("tokens")
    void theCheckerAgreesWithARealRequestAndNamesTheCheck(String failing, String token, CapturedOutput log) {
        Browser.Page page = check(token);
        int hits = CACHE_HITS.get();
        Browser.Page real = browser.get("/claims", "Authorization", "Bearer " + token);
        assertThat(CACHE_HITS).hasValue(hits);
        assertThat(page.body() + log).doesNotContain(token);
        assertThat(page.body()).doesNotContain("<b>x", "<b>other");
        if (failing == null) {
            assertThat(real.status()).isEqualTo(200);
            assertThat(page.text()).contains("Accepted as").doesNotContain(" fail ", "not reached");
        } else {
            assertThat(page.text())
                    .contains("Refused with 401 " + real.json().get("code"))
                    .containsOnlyOnce(" fail ")
                    .contains(" fail " + failing, " Fix ");
            assertThat(page.text().split(" fail ")[0]).doesNotContain("not reached");
            assertThat(page.text().split(" fail ")[1]).doesNotContain(" pass ");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                " %s%s\n",
                "\"%s%s\"",
                "Bearer %s%s",
                "authorization: bearer %s\r\n  %s",
                "curl -i \"http://localhost/\" -H \"Authorization: Bearer %s%s\" -v"
            })
    void takesATokenWithWhatWasCopiedAroundIt(String pasted) throws JOSEException {
        String token = token("sub", "ada");
        assertThat(check(pasted.formatted(token.substring(0, 60), token.substring(60)))
                        .text())
                .contains("Accepted as ada");
    }

    @Test
    void hasTheConsoleButNoProvider() {
        assertThat(app.getBeansOfType(DevProvider.class)).isEmpty();
        assertThat(browser.get("/.lanyard/session").text())
                .contains("Nobody is logged in")
                .doesNotContain("Development users");
        assertThat(browser.get("/.lanyard").text())
                .contains(
                        "/api/offers OwnIssuerTests$OwnChain#offers required the filter chain own a rule of the filter chain own",
                        "#claims required the default a rule of the filter chain own")
                .doesNotContain("orders:refund a rule");
        assertThat(browser.get("/.lanyard", "Origin", "http://localhost:1").header("Access-Control-Allow-Origin"))
                .isNull();
        assertThat(browser.get("/.lanyard/checkup").text())
                .contains("open no-cookie-secret", "Fix Set OAUTH_COOKIE_SECRET");
    }

    @Test
    void showsWhyAnIssuerCannotBeReached() {
        Browser.Page page = browser.get("/.lanyard/issuers");
        assertThat(page.text())
                .contains("no keys yet http", "up own", "Redirect URI " + Shop.urlOf(app) + "/api/.oauthCallback");
        assertThat(browser.submit(page, "fetch", page.find("name=\"fetch\" value=\"([^\"]+)"))
                        .text())
                .contains("unavailable http", "Fault", "404");
    }

    static class WithLookup extends Shop {
        @Bean
        static IssuerLookup tenants() {
            return iss -> null;
        }
    }

    @Test
    void aLookupCountsAsAnIssuer() {
        try (ConfigurableApplicationContext tenants = Shop.start(WithLookup.class, "lanyard.dev.force=true")) {
            assertThat(tenants.getBeansOfType(DevProvider.class)).isEmpty();
        }
    }

    @Test
    void aTestGetsNeitherProviderNorConsole(CapturedOutput log) {
        assertThatThrownBy(() -> Shop.start(Shop.class)).hasStackTraceContaining("no issuer is set");
        try (ConfigurableApplicationContext plain =
                Shop.start(Shop.class, "JWT_SECRET=" + SECRET, "lanyard.dev.misspelt=1")) {
            assertThat(new Browser(Shop.urlOf(plain)).get("/.lanyard").status()).isEqualTo(401);
        }
        assertThat(log).contains("Lanyard's development mode is off: a test is running.");
    }
}
