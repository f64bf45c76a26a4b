package dev.lanyard.settings;

import static dev.lanyard.harness.Values.base64;
import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.lanyard.cookie.CookieProperties;
import dev.lanyard.cookie.RequestCookies;
import dev.lanyard.error.Refusal;
import dev.lanyard.harness.NoCors;
import dev.lanyard.harness.SharedCookies;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestKey;
import dev.lanyard.issuer.IssuerContext;
import dev.lanyard.issuer.IssuerFactory;
import dev.lanyard.issuer.IssuerProperties;
import dev.lanyard.issuer.IssuerType;
import dev.lanyard.origin.AllowedOrigins;
import dev.lanyard.origin.BaseUrls;
import dev.lanyard.origin.OriginProperties;
import dev.lanyard.origin.TrustedProxies;
import dev.lanyard.provider.ProviderContext;
import dev.lanyard.provider.ProviderHttp;
import dev.lanyard.support.AesGcm;
import dev.lanyard.support.Hashes;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import dev.lanyard.support.Telemetry;
import dev.lanyard.support.WebOrigin;
import dev.lanyard.token.TokenVerifier;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.mock.env.MockEnvironment;
import org.springframework.mock.web.MockHttpServletRequest;

/**
 * The parsers that we wrote either understand their input or refuse it in their own way. Jazzer instruments its whole
 * JVM and fuzzes one target there, so this runs alone: {@code JAZZER_FUZZ=1 mvn -pl autoconfigure test -Dtest=ParserFuzz}.
 */
class ParserFuzz {

    private static final TestKey KEY = TestKey.hmac("thirty-two bytes of HMAC secret!");
    private static final TrustedProxies PROXIES = new TrustedProxies(List.of("127.0.0.1", "10.0.0.0/8"));
    private static final BaseUrls URLS = new BaseUrls(null, null, PROXIES);
    private static final AllowedOrigins ORIGINS = new AllowedOrigins(
            new OriginProperties(List.of(), List.of(), List.of("example.com"), List.of(), List.of(), false),
            URLS,
            List.of(),
            NoCors.INSTANCE);
    private static final Settings SETTINGS = settings("JWT_SECRET", KEY.secret());
    private static final ProviderContext PROVIDERS = new ProviderContext(
            SETTINGS.properties().provider(),
            new ProviderHttp(SETTINGS.properties().provider(), null),
            Telemetry.NONE,
            new TestClock());
    private static final IssuerContext CONTEXT = IssuerCatalog.context(SETTINGS.properties(), PROVIDERS);
    private static final TokenVerifier VERIFIER = new TokenVerifier(
            new IssuerCatalog(SETTINGS, PROVIDERS, List.of()).primary(),
            SETTINGS.properties().token(),
            Telemetry.NONE);
    private static final CookieProperties COOKIES =
            settings("OAUTH_COOKIE_SECRET", SharedCookies.SECRET).properties().cookie();

    private static Settings settings(String name, String value) {
        return new Settings(new MockEnvironment().withProperty(name, value));
    }

    static Stream<Arguments> parsers() {
        List<String> seeds = List.of(
                KEY.sign(map("iss", "jwt-secret", "sub", "ada")),
                "{\"iss\":\"jwt-secret\",\"sub\":\"a\",\"exp\":1,\"scp\":[\"a\"],\"act\":{\"sub\":\"b\"}}",
                "a=%split2; a.1=x; a.2=%41",
                "https://a.example.com:8443/x?y#z",
                "for=\"[::1]:80\";host=a.example;proto=https",
                "[{\"iss\":\"a\",\"url\":\"https://a.example\",\"logoutUrl\":\"../x\",\"login\":{\"clientId\":\"c\"},\"requiredClaims\":[\"a\"]}]",
                "-----BEGIN PUBLIC KEY-----\\nMCowBQYDK2VwAyEAGb9ECWmEzf6FQbrBZ9w7lshQhqowtrbLDFw4rXAxZuE=\\n-----END PUBLIC KEY-----",
                "\"a\", 'b' ${c:d}");
        return IntStream.range(0, seeds.size()).mapToObj(i -> Arguments.of(i, seeds.get(i)));
    }

    @MethodSource
    @FuzzTest(maxDuration = "40s")
    void parsers(int parser, String input) {
        if (input == null) {
            return;
        }
        try {
            switch (Math.floorMod(parser, 8)) {
                case 0 -> assertThat(VERIFIER.verify(input).user().username()).isEqualTo("ada");
                case 1 ->
                    assertThat(LogText.escape(VERIFIER.withoutSignature(
                                            VERIFIER.parse(base64("{\"alg\":\"HS256\"}") + "." + base64(input) + "."))
                                    .user()
                                    .toString()))
                            .doesNotContain("\n");
                case 2 -> cookies(input);
                case 3 ->
                    assertThat(WebOrigin.ofUrl(ORIGINS.returnUrl(input, new MockHttpServletRequest()))
                                    .host())
                            .matches("localhost|(.*\\.)?example\\.com");
                case 4 -> forwarded(input);
                case 5 ->
                    settings("JWT_TRUSTED_ISSUERS", input)
                            .jsonIssuers()
                            .forEach(issuer -> IssuerFactory.create(issuer, "fuzz", CONTEXT));
                case 6 ->
                    IssuerFactory.create(IssuerProperties.shortcut("a", IssuerType.PUBLIC_KEY, input), "fuzz", CONTEXT);
                default ->
                    assertThat(settings("JWT_TRUSTED_AUDIENCES", input)
                                    .properties()
                                    .audiences())
                            .noneMatch(String::isEmpty);
            }
        } catch (Refusal | InvalidSetting refused) {
            assertThat(refused.getMessage()).isNotBlank();
        }
    }

    private static void cookies(String header) {
        MockHttpServletRequest request = new MockHttpServletRequest();
        request.addHeader("Cookie", header);
        RequestCookies cookies = RequestCookies.of(request);
        cookies.names().forEach(name -> assertThat(cookies.get(name)).isNotEqualTo(""));
        assertThat(new AesGcm(Hashes.sha256(COOKIES.secret())).open(header)).isNull();
    }

    private static void forwarded(String value) {
        for (String header :
                List.of("Forwarded", "X-Forwarded-For", "X-Forwarded-Prefix", "X-Forwarded-Port", "X-Forwarded-Host")) {
            MockHttpServletRequest request = new MockHttpServletRequest();
            request.addHeader(header, value);
            assertThat(PROXIES.clientAddress(request)).matches("[0-9a-fA-F:.]+");
            assertThat(URLS.base(request)).matches("https?://[\\w.:\\[\\]/~-]+");
        }
    }
}
