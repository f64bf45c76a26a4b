package dev.lanyard.credential;

import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lanyard.AuthInfo;
import dev.lanyard.Sessions;
import dev.lanyard.autoconfigure.LanyardConfigurer;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.Routes;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.Values;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.annotation.Order;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authentication.LockedException;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.security.core.authority.SimpleGrantedAuthority;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.oauth2.client.authentication.OAuth2AuthenticationToken;
import org.springframework.security.oauth2.core.OAuth2AuthenticatedPrincipal;
import org.springframework.security.oauth2.core.oidc.user.OidcUser;
import org.springframework.security.oauth2.core.user.OAuth2User;
import org.springframework.security.oauth2.jwt.BadJwtException;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.server.resource.authentication.BearerTokenAuthentication;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationConverter;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationToken;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Handlers and beans that were written for Spring Security's resource server or login. */
class SpringSecurityCodeTests {

    private static final TestClock CLOCK = new TestClock();

    @AutoClose
    private static final TestProvider IDP = new TestProvider(CLOCK);

    @AutoClose
    private static final TestApp APP = builder().start();

    private static TestApp.Builder builder() {
        return TestApp.on(CLOCK)
                .loginAt(IDP)
                .with(Handlers.class, Beans.class)
                .env("JWT_TRUSTED_AUDIENCES", "api")
                .properties("lanyard.api-keys[0].name", "robot", "lanyard.api-keys[0].key", "k".repeat(20));
    }

    private static String token(Object... claims) {
        Map<String, Object> all = IDP.claims("aud", "api", "email", "ada@example.com", "jti", "one");
        return IDP.keys.get(0).sign(Values.change(all, claims));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "jwt",
                "composed",
                "token",
                "cast",
                "oidc",
                "oauth2",
                "introspected",
                "login",
                "bearer",
                "expression"
            })
    void everyPrincipalTypeNamesTheUser(String kind) {
        assertThat(APP.as(token(), "/types/" + kind).hasStatus(200).body()).isEqualTo("ada");
        assertThat(APP.login().get(APP.url + "/types/" + kind).hasStatus(200).body())
                .isEqualTo("ada");
        APP.get("/types/" + kind).isProblem(401, "token_missing");
    }

    @Test
    void theJwtHasSpringsShape() {
        String token = token();

        assertThat(APP.as(token, "/shape").json())
                .isEqualTo(map(
                        "value",
                        token,
                        "alg",
                        "ES256",
                        "aud",
                        List.of("api"),
                        "exp",
                        CLOCK.instant().plusSeconds(60).toString(),
                        "iss",
                        IDP.iss));
    }

    @Test
    void expressionsOfBothKindsWork() {
        APP.as(token(), "/expressions").hasStatus(200);
        APP.as(token("email", "bo@example.com"), "/expressions").isProblem(403, "access_denied");
    }

    @Test
    void theJsonOfAuthInfoHasNoneOfSpringsAccessors() {
        assertThat(APP.as(token(), "/info").json())
                .containsOnlyKeys(
                        "username",
                        "sessionId",
                        "sessionCreatedAt",
                        "clientId",
                        "impersonatedBy",
                        "scope",
                        "roles",
                        "issuer",
                        "claims",
                        "extra");
    }

    @Test
    void aConverterNamesTheAuthenticationAndAddsAuthorities() {
        assertThat(APP.as(token("groups", List.of("admin"), "scope", "read"), "/admin")
                        .json())
                .isEqualTo(map(
                        "name",
                        "ada@example.com",
                        "username",
                        "ada",
                        "roles",
                        List.of("admin"),
                        "authorities",
                        List.of("FACTOR_BEARER", "ROLE_admin", "SCOPE_read")));
        APP.as(token(), "/admin").isProblem(403, "access_denied");
        APP.as("k".repeat(20)).isUser("robot");
    }

    @Test
    void aConverterThatThrowsRefuses() {
        APP.as(token("groups", List.of("locked"))).isProblem(401, "credentials_invalid");
        APP.as(token("groups", 7)).isProblem(401, "token_invalid");
    }

    @Test
    void anIdTokenIsNoCredentialForSpringToPassOn() {
        assertThat(APP.as(token(), "/credentials").body()).isEqualTo("true");
        assertThat(APP.login().get(APP.url + "/credentials").body()).isEqualTo("false");
    }

    @ParameterizedTest
    @CsvSource({"/scoped, , 'a b'", "/scoped, a, 'a b'", "/chain/scoped, a, c", "/admin, a, "})
    void aMissingScopeIsNamed(String path, String held, String named) {
        Reply reply = APP.as(token("scope", held), path).isProblem(403, "access_denied");

        assertThat(reply.header("WWW-Authenticate"))
                .isEqualTo(
                        named == null
                                ? null
                                : "Bearer error=\"insufficient_scope\", scope=\"" + named + "\", resource_metadata=\""
                                        + APP.url + "/.well-known/oauth-protected-resource" + path + "\"");
    }

    @Test
    void theDecoderHasAllOurChecks() {
        JwtDecoder decoder = APP.bean(JwtDecoder.class);
        String ended = token("jti", "ended");
        assertThat(decoder.decode(ended).getSubject()).isEqualTo("ada");
        APP.bean(Sessions.class).endToken(ended);

        for (String bad : List.of(
                ended, token("aud", "other"), token("exp", 1), token("cnf", map("jkt", "x")), "k".repeat(20), " ")) {
            assertThatThrownBy(() -> decoder.decode(bad)).isInstanceOf(BadJwtException.class);
        }
    }

    @Test
    void aStockChainUsesTheDecoder() {
        assertThat(APP.as(token("groups", List.of("admin")), "/stock/me")
                        .isUser("ada")
                        .json())
                .containsEntry("iss", IDP.iss)
                .containsEntry("roles", List.of("admin"));
        APP.as(token("aud", "other"), "/stock/me").hasStatus(401);
    }

    @Test
    void bySettingThePrincipalIsSpringsOwnAndAnApplicationsDecoderStays() {
        JwtDecoder own = value -> {
            throw new BadJwtException("No");
        };
        try (TestApp app = builder()
                .properties("lanyard.principal", "spring")
                .bean("own", own)
                .start()) {
            assertThat(app.as(token(), "/principal").body()).isEqualTo("a Jwt of ada");
            assertThat(app.login().get(app.url + "/principal").body()).isEqualTo("an OidcUser of ada");
            assertThat(app.as(token(), "/annotated").body()).isEqualTo("ada");
            app.as(token()).isUser("ada");
            assertThat(app.bean(JwtDecoder.class)).isSameAs(own);
        }
    }

    @Retention(RetentionPolicy.RUNTIME)
    @AuthenticationPrincipal
    @interface CurrentUser {}

    @RestController
    static class Handlers {

        @GetMapping("/types/jwt")
        String jwt(@AuthenticationPrincipal Jwt jwt) {
            return jwt.getSubject();
        }

        @GetMapping("/types/composed")
        String composed(@CurrentUser Jwt jwt) {
            return jwt.getSubject();
        }

        @GetMapping("/types/token")
        String token(JwtAuthenticationToken token) {
            return token.getToken().getSubject();
        }

        @GetMapping("/types/cast")
        String cast() {
            return ((JwtAuthenticationToken) SecurityContextHolder.getContext().getAuthentication())
                    .getToken()
                    .getSubject();
        }

        @GetMapping("/types/oidc")
        String oidc(@AuthenticationPrincipal OidcUser user) {
            return user.getIdToken().getSubject();
        }

        @GetMapping("/types/oauth2")
        String oauth2(@AuthenticationPrincipal OAuth2User user) {
            return user.getAttribute("sub");
        }

        @GetMapping("/types/introspected")
        String introspected(@AuthenticationPrincipal OAuth2AuthenticatedPrincipal user) {
            return user.getAttribute("sub");
        }

        @GetMapping("/types/login")
        String login(OAuth2AuthenticationToken login) {
            return login.getPrincipal().getAttribute("sub");
        }

        @GetMapping("/types/bearer")
        String bearer(BearerTokenAuthentication bearer) {
            return (String) bearer.getTokenAttributes().get("sub");
        }

        @GetMapping("/types/expression")
        String expression(@AuthenticationPrincipal(expression = "subject") String subject) {
            return subject;
        }

        @GetMapping("/shape")
        Map<String, Object> shape(@AuthenticationPrincipal Jwt jwt) {
            return map(
                    "value",
                    jwt.getTokenValue(),
                    "alg",
                    jwt.getHeaders().get("alg"),
                    "aud",
                    jwt.getClaims().get("aud"),
                    "exp",
                    jwt.<Instant>getClaim("exp").toString(),
                    "iss",
                    jwt.getIssuer().toString());
        }

        @PreAuthorize("principal.subject == principal.username and principal.claims['email'] == 'ada@example.com'"
                + " and principal.getClaimAsString('email') == principal.attributes['email'] and principal.id == 'one'"
                + " and principal.audience.contains('api') and authentication.token.subject == 'ada'"
                + " and principal.issuer.iss == principal.claims['iss'] and principal.claims['exp'] > 0")
        @GetMapping("/expressions")
        void expressions() {}

        @PreAuthorize("hasRole('admin')")
        @GetMapping("/admin")
        Map<String, Object> admin(Authentication caller, AuthInfo user) {
            return map(
                    "name",
                    caller.getName(),
                    "username",
                    user.username(),
                    "roles",
                    user.roles(),
                    "authorities",
                    caller.getAuthorities().stream()
                            .map(GrantedAuthority::getAuthority)
                            .sorted()
                            .toList());
        }

        @PreAuthorize("hasAuthority('SCOPE_a') and hasAuthority('SCOPE_b')")
        @GetMapping({"/scoped", "/chain/scoped"})
        void scoped() {}

        @GetMapping("/credentials")
        boolean credentials(Authentication caller) {
            return caller.getCredentials() instanceof Jwt;
        }

        @GetMapping("/stock/me")
        Map<String, Object> stock(AuthInfo user) {
            return Routes.show(user);
        }

        @GetMapping("/annotated")
        String annotated(@AuthenticationPrincipal AuthInfo user) {
            return user.username();
        }

        @GetMapping("/principal")
        String principal(Authentication caller) {
            return caller.getPrincipal() instanceof Jwt jwt
                    ? "a Jwt of " + jwt.getSubject()
                    : "an OidcUser of " + ((OidcUser) caller.getPrincipal()).getSubject();
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Beans {

        @Bean
        JwtAuthenticationConverter converter() {
            JwtAuthenticationConverter converter = new JwtAuthenticationConverter();
            converter.setPrincipalClaimName("email");
            converter.setJwtGrantedAuthoritiesConverter(jwt -> {
                List<?> groups = (List<?>) jwt.getClaims().getOrDefault("groups", List.of());
                if (groups.contains("locked")) {
                    throw new LockedException("Locked");
                }
                return groups.stream()
                        .<GrantedAuthority>map(group -> new SimpleGrantedAuthority("ROLE_" + group))
                        .toList();
            });
            return converter;
        }

        @Bean
        @Order(1)
        SecurityFilterChain stock(HttpSecurity http) {
            return http.securityMatcher("/stock/**")
                    .authorizeHttpRequests(rules -> rules.anyRequest().authenticated())
                    .oauth2ResourceServer(server -> server.jwt(Customizer.withDefaults()))
                    .build();
        }

        @Bean
        @Order(2)
        SecurityFilterChain scoped(HttpSecurity http) {
            return http.securityMatcher("/chain/**")
                    .with(LanyardConfigurer.lanyard())
                    .authorizeHttpRequests(rules -> rules.anyRequest().hasAuthority("SCOPE_c"))
                    .build();
        }
    }
}
