package dev.lanyard.tenant;

import static dev.lanyard.harness.Values.change;
import static dev.lanyard.harness.Values.json;
import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.nimbusds.jose.EncryptionMethod;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWEAlgorithm;
import com.nimbusds.jose.JWEHeader;
import com.nimbusds.jose.JWEObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.DirectEncrypter;
import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.SharedCookies;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestKey;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.Values;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.settings.IssuerCatalog;
import dev.lanyard.support.InvalidSetting;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.security.authentication.AuthenticationManagerResolver;
import org.springframework.security.oauth2.core.OAuth2TokenValidator;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtClaimValidator;
import org.springframework.security.oauth2.server.resource.authentication.BearerTokenAuthenticationToken;

/** The issuers of a file that changes while the application runs. */
@ExtendWith(OutputCaptureExtension.class)
class IssuerFileTests {
    private static final String SECRET = "a secret that is long enough to sign";
    private static final TestClock clock = new TestClock();

    @TempDir
    private static Path folder;

    @AutoClose
    private static final TestProvider idp = new TestProvider(clock);

    @AutoClose
    private static final TestProvider other = new TestProvider(clock);

    @AutoClose
    private static TestApp app;

    private static int versions;

    @BeforeAll
    static void start() throws IOException {
        publish("[]");
        Files.createSymbolicLink(folder.resolve("issuers.json"), Path.of("..data/issuers.json"));
        app = TestApp.on(clock)
                .enable("actuator")
                .with(Validators.class)
                .env("JWT_SECRET", SECRET, "OAUTH_COOKIE_SECRET", SharedCookies.SECRET)
                .properties(
                        "lanyard.issuers-file",
                        folder.resolve("issuers.json").toString(),
                        "lanyard.login.chooser",
                        "true",
                        "logging.level.dev.lanyard",
                        "info",
                        "management.endpoint.health.show-details",
                        "always",
                        "management.endpoints.web.exposure.include",
                        "health,lanyard")
                .start();
    }

    @BeforeEach
    void reset() throws IOException {
        trust();
        idp.reset();
        other.reset();
    }

    @Test
    void aConfigMapsSwapIsNoticedByItself() throws IOException {
        String token = idp.token("aud", "api");
        app.as(token).isProblem(401, "issuer_untrusted");

        publish(json(entry(idp)));

        await().atMost(Duration.ofMinutes(1)).untilAsserted(() -> app.as(token).isUser("ada"));
    }

    @Test
    void aNarrowedOrRemovedIssuerLosesItsCachedTokensAndTheOthersKeepTheirKeys() throws IOException {
        String wide = idp.token("aud", "api");
        String others = other.token("aud", "api");
        trust(entry(idp), entry(other));
        app.as(wide).isUser("ada");
        app.as(others).isUser("ada");

        trust(entry(other), entry(idp, "audiences", "narrow", "logoutUrl", "/bye"));
        app.as(wide).isProblem(401, "token_invalid");
        app.as(idp.token("aud", "narrow")).isUser("ada");
        trust(entry(other));
        app.as(idp.token("aud", "narrow")).isProblem(401, "issuer_untrusted");
        app.as(others).isUser("ada");

        assertThat(List.of(idp.count("/jwks"), other.count("/jwks"))).containsOnly(1L);
    }

    @Test
    void keysFromAnEarlierUrlAreNotKept() throws IOException {
        String token = idp.token("aud", "api");
        trust(entry(idp, "url", idp.url + "/jwks"));
        app.as(token).isUser("ada");

        trust(entry(idp, "url", other.url + "/jwks"));

        app.as(token).isProblem(401, "token_invalid");
    }

    @Test
    void anIntrospectionAnswerDoesNotOutliveItsIssuersTerms() throws IOException {
        idp.routes.put("/introspect", call -> call.answer(200, map("active", true, "sub", "ada", "aud", "api")));
        Map<String, Object> entry = entry(
                idp,
                "introspection",
                map("url", idp.url + "/introspect", "clientId", "api", "clientSecret", "s", "prefix", "a-"));
        trust(
                entry,
                entry(
                        other,
                        "introspection",
                        map("url", other.url + "/introspect", "clientId", "api", "clientSecret", "s", "prefix", "a0")));
        app.as("a-opaque").isUser("ada");

        trust(change(entry, "audiences", "narrow"));

        app.as("a-opaque").isProblem(401, "token_invalid");
        assertThat(other.calls).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSessionEndsWithItsIssuersTrust(boolean userInfo) throws IOException {
        idp.routes.put("/me", call -> call.answer(200, map("sub", "ada")));
        Map<String, Object> entry = entry(
                idp,
                "login",
                login(
                        "callbackPath",
                        "/.oauthCallback/acme",
                        "userInfoUrl",
                        idp.url + "/me",
                        "mergeUserInfo",
                        userInfo));
        trust(entry);
        Browser browser = app.login();
        assertThat(idp.last("/token").get("redirect_uri")).isEqualTo(app.url + "/.oauthCallback/acme");

        trust(change(entry, "rolesClaims", "roles"));
        browser.get(app.url + "/me").isUser("ada");
        trust(change(entry, "requiredClaims", map("plan", "paid")));
        browser.copy().get(app.url + "/me").isProblem(401, "token_invalid");
        new Browser().visit(app.url + "/dashboard").isErrorPage(403, "login_refused");
        trust();
        browser.get(app.url + "/me").isProblem(401, "issuer_untrusted");
    }

    @Test
    void aUserWhoIsHeldOnToIsVetoedOnlyByAChangeThatAffectsThem() throws IOException {
        trust(entry(idp));
        @SuppressWarnings("unchecked")
        AuthenticationManagerResolver<HttpServletRequest> managers = app.bean(AuthenticationManagerResolver.class);
        UserAuthentication user = (UserAuthentication) managers.resolve(new MockHttpServletRequest())
                .authenticate(new BearerTokenAuthenticationToken(idp.token("aud", "api")));

        trust(entry(idp, "audiences", "api,more"));
        assertThat(user.isVetoed()).isFalse();
        trust(entry(idp, "audiences", "more"));
        assertThat(user.isVetoed()).isTrue();
        trust();
        assertThat(user.isVetoed()).isTrue();
    }

    @Test
    void noPageListsTheIssuersOfAFile() throws IOException {
        trust(entry(idp, "login", login()), entry(other, "login", login()));

        assertThat(List.of(
                        app.get("/.oauthRedirect")
                                .isErrorPage(400, "issuer_unknown")
                                .body(),
                        app.get("/.oauthRedirect?issuer=nobody")
                                .isErrorPage(400, "issuer_unknown")
                                .body(),
                        app.get("/.well-known/oauth-protected-resource")
                                .hasStatus(200)
                                .body()))
                .noneMatch(body -> body.contains(idp.iss) || body.contains(other.iss));
        assertThat(new Browser()
                        .visit(app.url + "/.oauthRedirect?requestedUrl=/me&issuer=" + other.iss)
                        .json())
                .containsEntry("iss", other.iss);
    }

    @Test
    void aValidatorFollowsTheIssuerThatNamesIt() throws IOException {
        String token = idp.token("aud", "api", "sub", "mallory");
        trust(entry(idp), entry(other, "validators", "noMallory"));
        app.as(token).isUser("mallory");

        trust(entry(idp, "validators", "noMallory"));

        app.as(token).isProblem(401, "token_invalid");
    }

    @Test
    void issuersThatShareADecryptionKeyEachOpenTheirOwnTokens() throws IOException, JOSEException {
        byte[] key = new byte[32];
        Map<String, Object> jwk = map("kty", "oct", "k", Values.base64(key));
        JWEObject token = new JWEObject(
                new JWEHeader(JWEAlgorithm.DIR, EncryptionMethod.A256GCM), new Payload(other.token("aud", "api")));
        token.encrypt(new DirectEncrypter(key));
        trust(entry(idp, "decryptionKey", jwk), entry(other, "decryptionKey", jwk));
        app.as(token.serialize()).isUser("ada");

        trust(entry(idp, "decryptionKey", jwk), entry(other));

        app.as(token.serialize()).isProblem(401, "token_invalid");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "`` | it is empty",
                "[{'iss':'a','secret':'hunter2 | not valid JSON (line 1",
                "[] [] | not valid JSON",
                "[{'iss':'https://a.example','audience':'api'}] | Did you mean \"audiences\"?",
                "[{'iss':'jwt-secret','url':'https://a.example'}] | two issuers are named \"jwt-secret\"",
                "[{'iss':'https://a.example'},{'iss':'https://a.example'}] | two issuers are named",
                "[{'iss':'api-key','url':'https://a.example'}] | own name for other users",
                "[{'iss':'https://a.example','validators':'none'}] | no OAuth2TokenValidator<Jwt> bean named \"none\"",
                "[{'iss':'https://a.example','login':{'clientId':'c','callbackPath':'/cb'}}] | a free path below /.oauthCallback"
            })
    void aBrokenFileKeepsTheLastGoodListAndSaysWhy(String text, String cause, CapturedOutput log) throws IOException {
        trust(entry(idp));
        int before = log.length();

        publish(text.replace('\'', '"'));
        app.bean(IssuerFileWatcher.class).poll();
        app.bean(IssuerFileWatcher.class).poll();

        app.as(idp.token("aud", "api")).isUser("ada");
        assertThat(log.toString().substring(before))
                .containsOnlyOnce("keeps the last good issuers")
                .contains("issuers.json", cause)
                .doesNotContain("hunter2");
        assertThat(app.get("/actuator/health/lanyard/more-issuers").json()).containsEntry("status", "DEGRADED");
    }

    @Test
    void aFileThatGoesAndComesBackEndsTheTrouble() throws IOException {
        trust(entry(idp));
        Files.delete(folder.resolve("..data/issuers.json"));
        app.bean(IssuerFileWatcher.class).poll();
        assertThat(app.bean(TrustedIssuers.class).trouble()).contains("no such file");
        app.as(idp.token("aud", "api")).isUser("ada");

        trust(entry(idp));

        assertThat(app.bean(TrustedIssuers.class).trouble()).isNull();
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
    void aFileMayBeSavedInAnyUnicodeFormAndHaveComments(String charset) throws IOException {
        String text = "\uFEFF// Customers\r\n[\r\n# Since May\r\n{\"ISS\": \"Zürich\", \"secret\": \"" + SECRET
                + "\",},\r\n]\r\n";

        assertThat(read(text.getBytes(Charset.forName(charset))).all())
                .extracting(Issuer::iss)
                .containsExactly("Zürich");
    }

    @Test
    void aFileThatCannotBeUsedStopsStartUp() {
        assertThatThrownBy(() -> read("[\n{\"iss\": \"Zürich\"}]".getBytes(StandardCharsets.ISO_8859_1)))
                .isInstanceOf(InvalidSetting.class)
                .hasMessageContaining("alone.json: line 2 is not UTF-8");
        assertThatThrownBy(() -> TestApp.on(clock)
                        .properties(
                                "lanyard.issuers-file",
                                folder.resolve("missing.json").toString())
                        .start())
                .rootCause()
                .hasMessageContaining("missing.json: there is no such file");
    }

    @Test
    void thousandsOfIssuersLeaveLogsMetersAndReportsSmall(CapturedOutput log) throws IOException {
        Path file = Files.writeString(
                folder.resolve("many.json"),
                json(IntStream.range(0, 2000)
                        .mapToObj(n -> map("iss", "tenant-" + n, "secret", SECRET, "url", idp.url + "/jwks"))
                        .toList()));
        int before = log.length();
        try (TestApp large = TestApp.on(clock)
                .enable("actuator")
                .properties(
                        "lanyard.issuers-file",
                        file.toString(),
                        "logging.level.dev.lanyard",
                        "info",
                        "management.endpoint.health.show-details",
                        "always",
                        "management.endpoints.web.exposure.include",
                        "health,lanyard")
                .start()) {
            IntStream.range(0, 120)
                    .forEach(n -> large.as(TestKey.hmac(SECRET).sign(idp.claims("iss", "tenant-" + n)))
                            .isUser("ada"));
            large.as(idp.token()).isProblem(401, "issuer_untrusted");

            assertThat(log.toString().substring(before).lines())
                    .hasSizeLessThan(300)
                    .noneMatch(line -> line.contains("tenant-1999"));
            assertThat(large.findings()).hasSizeLessThan(25).contains("no-audience:tenant-0", "no-audience:more");
            assertThat(large.bean(MeterRegistry.class)
                            .get("lanyard.authentications")
                            .tag("outcome", "success")
                            .counters())
                    .hasSize(101);
            assertThat(large.get("/actuator/health").body())
                    .hasSizeLessThan(2000)
                    .contains("\"issuers\":2000");
            assertThat((List<?>)
                            large.as(TestKey.hmac(SECRET).sign(idp.claims("iss", "tenant-1999")), "/actuator/lanyard")
                                    .json()
                                    .get("issuers"))
                    .hasSize(100);
            assertThat(idp.calls).isEmpty();
        }
    }

    private static TrustedIssuers read(byte[] bytes) throws IOException {
        TrustedIssuers issuers = new TrustedIssuers(List.of());
        new IssuerFile(
                Files.write(folder.resolve("alone.json"), bytes).toUri().toString(),
                issuers,
                app.bean(IssuerCatalog.class).context());
        return issuers;
    }

    private static Map<String, Object> entry(TestProvider provider, Object... changes) {
        return change(map("iss", provider.iss, "audiences", "api"), changes);
    }

    private static Map<String, Object> login(Object... changes) {
        return change(map("clientId", TestProvider.CLIENT_ID, "clientSecret", TestProvider.CLIENT_SECRET), changes);
    }

    private static void trust(Object... entries) throws IOException {
        publish(json(List.of(entries)));
        app.bean(IssuerFileWatcher.class).poll();
    }

    /** As Kubernetes does: a new folder, and a link to it that takes the old link's place. */
    private static void publish(String text) throws IOException {
        Path version = Files.createDirectory(folder.resolve("..version" + versions++));
        Files.writeString(version.resolve("issuers.json"), text);
        Files.move(
                Files.createSymbolicLink(folder.resolve("..next"), version.getFileName()),
                folder.resolve("..data"),
                StandardCopyOption.ATOMIC_MOVE);
    }

    static class Validators {
        @Bean
        OAuth2TokenValidator<Jwt> noMallory() {
            return new JwtClaimValidator<String>("sub", sub -> !sub.equals("mallory"));
        }
    }
}
