package dev.lanyard.settings;

import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lanyard.Authenticator;
import dev.lanyard.authentication.AuthenticationFactory;
import dev.lanyard.autoconfigure.LanyardConfigurer;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.SharedCookies;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestKey;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.Values;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.provider.ProviderContext;
import dev.lanyard.provider.ProviderHttp;
import dev.lanyard.provider.ProviderProperties;
import dev.lanyard.support.Telemetry;
import dev.lanyard.token.SignedToken;
import dev.lanyard.token.TokenVerifier;
import dev.lanyard.token.VerifiedToken;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.mock.env.MockEnvironment;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.authority.mapping.GrantedAuthoritiesMapper;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationConverter;
import org.springframework.security.web.SecurityFilterChain;

/** Spring Boot's own OAuth settings as Lanyard's issuers. */
class BootSettingsTests {
    private static final String JWT = "spring.security.oauth2.resourceserver.jwt.";
    private static final String OPAQUE = "spring.security.oauth2.resourceserver.opaquetoken.";
    private static final String CLIENT = "spring.security.oauth2.client.registration.";
    private static final String PROVIDER = "spring.security.oauth2.client.provider.";

    private static final TestClock CLOCK = new TestClock();

    @AutoClose
    private final TestProvider idp = new TestProvider(CLOCK);

    @AutoClose
    private TestApp app;

    @Test
    void aResourceServerAndItsOwnRegistrationBecomeOneIssuer() {
        GrantedAuthoritiesMapper mapper = authorities -> authorities;
        app = TestApp.on(CLOCK)
                .enable("boot-oauth2")
                .env(
                        "OAUTH_COOKIE_SECRET",
                        SharedCookies.SECRET,
                        "SPRING_SECURITY_OAUTH2_RESOURCESERVER_JWT_ISSUER_URI",
                        idp.iss)
                .properties(
                        JWT + "audiences",
                        "api",
                        PROVIDER + "shop.issuer-uri",
                        withSubjectTypes(),
                        CLIENT + "github.client-id",
                        "other")
                .properties(registration("shop"))
                .bean("mapper", mapper)
                .start();

        assertThat(app.bean(IssuerCatalog.class).adoptedResourceServer()).isTrue();
        app.as(idp.token("aud", "api")).isUser("ada");
        app.as(idp.token("aud", "other")).isProblem(401, "token_invalid");
        app.as(idp.token("aud", "api", "iss", "other")).isProblem(401, "issuer_untrusted");
        new Browser()
                .visit(app.url + "/oauth2/authorization/shop?requestedUrl=/me")
                .isUser("ada");
        assertThat(idp.last("/authorize").parameters())
                .containsEntry("redirect_uri", app.url + "/login/oauth2/code/shop")
                .containsEntry("scope", "openid profile");
        assertThat(app.findings())
                .containsExactlyInAnyOrder("unused-settings:" + CLIENT + "github", "ignored-bean:mapper");
    }

    @Test
    void withoutAnIssuerUriAnyIssCountsAndThatIsAFinding() {
        idp.keys.add(0, TestKey.of("RS256"));
        idp.routes.put(
                "/introspect",
                call -> call.answer(200, map("active", true, "sub", "grace", "aud", "api", "iss", "any")));
        app = TestApp.on(CLOCK)
                .properties(
                        JWT + "jwk-set-uri",
                        idp.url + "/jwks",
                        JWT + "audiences[0]",
                        "api",
                        JWT + "authority-prefix",
                        "ROLE_")
                .properties(
                        OPAQUE + "introspection-uri",
                        idp.url + "/introspect",
                        OPAQUE + "client-id",
                        "api",
                        OPAQUE + "client-secret",
                        "secret")
                .start();

        app.as(idp.token("aud", "api", "iss", "whoever")).isUser("ada");
        app.as(idp.token("aud", "api", "iss", null)).isUser("ada");
        app.as("opaque").isUser("grace");
        app.as(idp.keys.get(1).sign(idp.claims("aud", "api"))).isProblem(401, "token_invalid");
        app.as(TestKey.of("RS256").sign(idp.claims("aud", "api"))).isProblem(401, "token_invalid");
        assertThat(app.findings())
                .containsExactlyInAnyOrder(
                        "no-login:oauth", "any-issuer:resource-server", "unused-settings:" + JWT + "authority-prefix");
    }

    @Test
    void registrationsAloneAreLoginsAndTakeNoTokenOfAnotherClient() {
        idp.routes.put("/user", call -> call.answer(200, map("id", 42, "login", "octo")));
        app = TestApp.on(CLOCK)
                .env("OAUTH_COOKIE_SECRET", SharedCookies.SECRET)
                .properties(registration("shop"))
                .properties(registration("github"))
                .properties(
                        CLIENT + "shop.redirect-uri",
                        "{baseScheme}://{baseHost}{basePort}{basePath}/back/{registrationId}",
                        CLIENT + "github.scope",
                        null)
                .properties(
                        PROVIDER + "shop.issuer-uri",
                        idp.iss,
                        PROVIDER + "github.authorization-uri",
                        idp.url + "/authorize",
                        PROVIDER + "github.token-uri",
                        idp.url + "/token",
                        PROVIDER + "github.user-info-uri",
                        idp.url + "/user")
                .properties(
                        CLIENT + "batch.client-id",
                        "batch",
                        CLIENT + "batch.authorization-grant-type",
                        "client_credentials")
                .start();

        assertThat(app.bean(IssuerCatalog.class).adoptedResourceServer()).isFalse();
        assertThat(new Browser().visit(app.url + "/dashboard").body()).contains(">shop<", ">GitHub<");
        new Browser()
                .visit(app.url + "/oauth2/authorization/shop?requestedUrl=/me")
                .isUser("ada");
        assertThat(idp.last("/token").get("redirect_uri")).isEqualTo(app.url + "/back/shop");
        new Browser()
                .visit(app.url + "/oauth2/authorization/github?requestedUrl=/me")
                .isUser("42");
        assertThat(idp.last("/authorize").get("scope")).isEqualTo("read:user");
        app.as(idp.token("aud", "other")).isProblem(401, "token_invalid");
        app.as(idp.token("aud", "web", "azp", "other")).isProblem(401, "token_invalid");
        app.as(idp.token("aud", "other", "azp", "web")).isProblem(401, "token_invalid");
        assertThat(app.findings()).isEmpty();
    }

    @Test
    void anApplicationThatStartsWithoutThemAdoptsNothing() {
        Authenticator nobody = request -> null;
        app = TestApp.on(CLOCK)
                .properties(JWT + "issuer-uri", idp.iss)
                .bean("authenticator", nobody)
                .start();

        app.as(idp.token()).isProblem(401, "issuer_untrusted");
        assertThat(app.findings())
                .containsExactly("no-login:oauth", "unused-settings:spring.security.oauth2.resourceserver");
    }

    @Test
    void bootsConverterGrantsNothingToAnIssuerOfOurs() {
        app = TestApp.on(CLOCK)
                .enable("boot-oauth2")
                .env("OAUTH_URLS", idp.iss)
                .properties(
                        JWT + "issuer-uri",
                        idp.iss,
                        JWT + "authorities-claim-name",
                        "groups",
                        JWT + "authority-prefix",
                        "ROLE_")
                .start();

        VerifiedToken token = app.bean(TokenVerifier.class).verify(idp.token("groups", List.of("admin")));

        assertThat(app.bean(AuthenticationFactory.class).of(token).user().roles())
                .isEmpty();
        assertThat(app.findings()).anyMatch(id -> id.startsWith("unused-settings:" + JWT + "authorit"));
    }

    @Test
    void anAdoptedServersConverterCanWithholdAScope() {
        app = TestApp.on(CLOCK)
                .properties(JWT + "issuer-uri", idp.iss)
                .with(ReadOnly.class)
                .start();

        VerifiedToken token = app.bean(TokenVerifier.class).verify(idp.token("scope", "read write"));

        assertThat(app.bean(AuthenticationFactory.class).of(token).getAuthorities())
                .extracting(GrantedAuthority::getAuthority)
                .contains("SCOPE_read")
                .doesNotContain("SCOPE_write");
    }

    @Test
    void adoptionChecksNoLessThanSpringSecurity() {
        String keys = idp.url + "/jwks";
        Object[] login = {
            CLIENT + "shop.client-id",
            "web",
            CLIENT + "shop.scope",
            "openid",
            PROVIDER + "shop.issuer-uri",
            idp.iss,
            PROVIDER + "shop.jwk-set-uri",
            keys
        };
        IssuerCatalog named = catalog(
                true,
                Stream.concat(Stream.of(login), Stream.of(JWT + "jwk-set-uri", keys))
                        .toArray());
        IssuerCatalog unsealed = catalog(
                true,
                Stream.concat(Stream.of(login), Stream.of(JWT + "issuer-uri", idp.iss, JWT + "audiences", "api"))
                        .toArray());

        assertThat(named.all().get(0).answersToAny()).isFalse();
        assertThat(unsealed.all().get(0).login()).isNull();
        assertThat(unsealed.adoption().leftOut().get(CLIENT + "shop")).contains("OAUTH_COOKIE_SECRET");
        assertThatThrownBy(() -> catalog(true, JWT + "issuer-uri", idp.iss, JWT + "audiences[0]", "${UNSET:}"))
                .hasMessageContaining("it is blank");
    }

    @Test
    void audiencesThatShareNothingWithOursAreAFinding() {
        app = TestApp.on(CLOCK)
                .env("OAUTH_URLS", idp.iss, "JWT_TRUSTED_AUDIENCES", "ours")
                .properties(JWT + "issuer-uri", idp.iss, JWT + "audiences", "boots")
                .start();

        app.as(idp.token("aud", "ours")).isUser("ada");
        app.as(idp.token("aud", "boots")).isProblem(401, "token_invalid");
        assertThat(app.findings()).containsExactly("no-login:oauth", "audiences-differ:" + idp.iss);
    }

    @Test
    void springSecuritysLoginOnTheSameCallbackIsAFinding() {
        app = TestApp.on(CLOCK)
                .enable("boot-oauth2")
                .env("OAUTH_COOKIE_SECRET", SharedCookies.SECRET)
                .properties(registration("shop"))
                .properties(PROVIDER + "shop.issuer-uri", withSubjectTypes())
                .with(TwoLogins.class)
                .start();

        assertThat(app.findings()).contains("two-logins:chain");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"''|a,b|a,b", "a,b|b,c|b", "a|''|a", "a|${UNSET}|a", "''|${UNSET}|''"})
    void bootsAudiencesOnlyNarrowOurs(String ours, String boots, String expected) {
        Issuer issuer = catalog(
                        false,
                        "lanyard.oauth-urls",
                        idp.iss,
                        "lanyard.audiences",
                        ours,
                        JWT + "issuer-uri",
                        idp.iss + "/",
                        JWT + "audiences",
                        boots)
                .all()
                .get(0);

        assertThat(String.join(",", issuer.rules().audiences())).isEqualTo(expected);
    }

    @Test
    void bootsAudiencesMakeNoKeyUrlTrustedAndReachNoOtherIssuer() {
        String issuers = Values.json(List.of(
                map("iss", idp.iss, "secret", "s".repeat(32), "url", idp.url + "/jwks", "rolesClaims", "roles"),
                map("iss", "other", "secret", "s".repeat(32))));
        List<Issuer> all = catalog(
                        false, "JWT_TRUSTED_ISSUERS", issuers, JWT + "issuer-uri", idp.iss, JWT + "audiences", "api")
                .all();
        SignedToken token = SignedToken.parse(idp.token("aud", "api"));

        assertThat(all.get(0).rules().audiences()).containsExactly("api");
        assertThat(all.get(0)
                        .findSigner(token.header(), token.signedPart(), token.signature())
                        .key())
                .isNull();
        assertThat(all.get(1).rules().audiences()).isEmpty();
    }

    @Test
    void aPublicKeyCountsOnlyWhereBootWouldUseIt(@TempDir Path folder) throws IOException {
        TestKey key = TestKey.of("ES256");
        String location = Files.writeString(folder.resolve("key.pub"), key.publicPem())
                .toUri()
                .toString();
        SignedToken token = SignedToken.parse(key.sign(idp.claims()));
        Issuer alone = catalog(true, JWT + "public-key-location", location, JWT + "jws-algorithms", "ES256")
                .all()
                .get(0);
        IssuerCatalog beside = catalog(true, JWT + "public-key-location", location, JWT + "issuer-uri", idp.iss);

        assertThat(alone.findSigner(token.header(), token.signedPart(), token.signature())
                        .key())
                .isNotNull();
        assertThat(alone.rules().algorithms()).containsExactly("ES256");
        assertThat(beside.all()
                        .get(0)
                        .findSigner(token.header(), token.signedPart(), token.signature())
                        .key())
                .isNull();
        assertThat(beside.adoption().leftOut()).containsOnlyKeys(JWT + "public-key-location");
        assertThatThrownBy(() -> catalog(true, JWT + "public-key-location", location + ".gone"))
                .hasMessageContaining("public-key-location");
    }

    @Test
    void googleNeedsOnlyAClientAndUnusableRegistrationsSayWhy() {
        IssuerCatalog catalog = catalog(
                true,
                CLIENT + "google.client-id",
                "g",
                CLIENT + "google.client-secret",
                "s",
                CLIENT + "again.provider",
                "google",
                CLIENT + "again.client-id",
                "h",
                CLIENT + "okta.client-id",
                "o",
                CLIENT + "facebook.client-id",
                "f",
                CLIENT + "facebook.client-authentication-method",
                "private_key_jwt");

        assertThat(catalog.all()).singleElement().extracting(Issuer::iss).isEqualTo("https://accounts.google.com");
        assertThat(catalog.adoption().leftOut().values())
                .hasSize(3)
                .anyMatch(reason -> reason.contains("earlier"))
                .anyMatch(reason -> reason.contains("token-uri"))
                .anyMatch(reason -> reason.contains("client-authentication-method"));
    }

    @ParameterizedTest
    @CsvSource({
        "{baseUrl}/{action}/oauth2/code/{registrationId}, /login/oauth2/code/google",
        "https://app.example/proxy/login/oauth2/code/g, /login/oauth2/code/g",
        "https://app.example/shop/back, /back",
        "https://{baseHost}/shop/back, /back"
    })
    void theCallbackIsThePathOfTheRedirectUri(String redirectUri, String path) {
        IssuerCatalog catalog = catalog(
                true,
                CLIENT + "google.client-id",
                "g",
                CLIENT + "google.redirect-uri",
                redirectUri,
                "server.servlet.context-path",
                "/shop");

        assertThat(catalog.all().get(0).login().callbackPath()).isEqualTo(path);
    }

    @ParameterizedTest
    @CsvSource({
        "OAUTH_URLS, true",
        "lanyard.issuers-file, true",
        JWT + "jwk-set-uri, true",
        CLIENT + "shop.client-id, true",
        JWT + "audiences, false",
        "lanyard.audiences, false"
    })
    void anEnvironmentSaysWhetherItNamesAnIssuer(String name, boolean expected) {
        assertThat(Settings.namesAnIssuer(new MockEnvironment().withProperty(name, idp.url)))
                .isEqualTo(expected);
    }

    private String withSubjectTypes() {
        idp.metadata.put("subject_types_supported", List.of("public"));
        return idp.iss;
    }

    private static Object[] registration(String id) {
        return new Object[] {
            CLIENT + id + ".client-id",
            TestProvider.CLIENT_ID,
            CLIENT + id + ".client-secret",
            TestProvider.CLIENT_SECRET,
            CLIENT + id + ".client-authentication-method",
            "client_secret_post",
            CLIENT + id + ".scope",
            "openid,profile"
        };
    }

    private static IssuerCatalog catalog(boolean adopts, Object... properties) {
        MockEnvironment environment = new MockEnvironment();
        environment.getPropertySources().addFirst(new MapPropertySource("test", map(properties)));
        Settings settings = new Settings(environment);
        ProviderProperties limits = settings.properties().provider();
        return new IssuerCatalog(
                settings,
                new ProviderContext(limits, new ProviderHttp(limits, null), Telemetry.NONE, CLOCK),
                List.of(),
                adopts ? BootAdoption.of(environment, new DefaultResourceLoader(), settings) : BootAdoption.NONE);
    }

    static class ReadOnly {
        @Bean
        JwtAuthenticationConverter converter() {
            JwtAuthenticationConverter converter = new JwtAuthenticationConverter();
            converter.setJwtGrantedAuthoritiesConverter(jwt -> AuthorityUtils.createAuthorityList("SCOPE_read"));
            return converter;
        }
    }

    static class TwoLogins {
        @Bean
        SecurityFilterChain chain(HttpSecurity http) {
            return http.oauth2Login(Customizer.withDefaults())
                    .with(LanyardConfigurer.lanyard())
                    .build();
        }
    }
}
