package dev.lanyard.devtools.provider;

import static java.util.Objects.requireNonNull;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jose.jwk.source.ImmutableJWKSet;
import dev.lanyard.support.Hashes;
import java.security.Principal;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.security.authentication.AuthenticationManager;
import org.springframework.security.authentication.ProviderManager;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.crypto.password.PasswordEncoder;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.ClientAuthenticationMethod;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.core.OAuth2Error;
import org.springframework.security.oauth2.core.OAuth2ErrorCodes;
import org.springframework.security.oauth2.jwt.JwtClaimsSet;
import org.springframework.security.oauth2.jwt.JwtEncoder;
import org.springframework.security.oauth2.jwt.JwtEncoderParameters;
import org.springframework.security.oauth2.jwt.NimbusJwtEncoder;
import org.springframework.security.oauth2.server.authorization.InMemoryOAuth2AuthorizationConsentService;
import org.springframework.security.oauth2.server.authorization.InMemoryOAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2TokenType;
import org.springframework.security.oauth2.server.authorization.authentication.ClientSecretAuthenticationProvider;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AccessTokenAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AuthorizationCodeAuthenticationProvider;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AuthorizationCodeAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AuthorizationCodeRequestAuthenticationProvider;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AuthorizationCodeRequestAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2ClientAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2RefreshTokenAuthenticationProvider;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2RefreshTokenAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2TokenRevocationAuthenticationProvider;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2TokenRevocationAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.client.InMemoryRegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClient;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.context.AuthorizationServerContext;
import org.springframework.security.oauth2.server.authorization.context.AuthorizationServerContextHolder;
import org.springframework.security.oauth2.server.authorization.settings.AuthorizationServerSettings;
import org.springframework.security.oauth2.server.authorization.settings.ClientSettings;
import org.springframework.security.oauth2.server.authorization.settings.TokenSettings;
import org.springframework.security.oauth2.server.authorization.token.DelegatingOAuth2TokenGenerator;
import org.springframework.security.oauth2.server.authorization.token.JwtEncodingContext;
import org.springframework.security.oauth2.server.authorization.token.JwtGenerator;
import org.springframework.security.oauth2.server.authorization.token.OAuth2RefreshTokenGenerator;
import org.springframework.util.StringUtils;

/**
 * Spring Authorization Server's grants, with one client. It runs them without a Spring context or a servlet container,
 * either of which would share settings, logs and static state with the application's. A request that the protocol refuses
 * gives an {@link OAuth2AuthenticationException}.
 */
final class AuthorizationServer implements AuthorizationServerContext {

    static final String CLIENT_ID = "lanyard-dev";

    private static final int KEY_BITS = 2048;

    private final String issuer;
    private final Supplier<Realm> realm;
    private final JWKSet keys = newKeys();
    private final JwtEncoder encoder = new NimbusJwtEncoder(new ImmutableJWKSet<>(keys));
    private final AuthenticationManager protocol;

    AuthorizationServer(String issuer, String clientSecret, Supplier<Realm> realm) {
        this.issuer = issuer;
        this.realm = realm;
        RegisteredClientRepository clients = new InMemoryRegisteredClientRepository(client(clientSecret));
        OAuth2AuthorizationService authorizations = new InMemoryOAuth2AuthorizationService();
        JwtGenerator jwts = new JwtGenerator(encoder);
        jwts.setJwtCustomizer(this::addClaims);
        var tokens = new DelegatingOAuth2TokenGenerator(jwts, new OAuth2RefreshTokenGenerator());
        var logins = new OAuth2AuthorizationCodeRequestAuthenticationProvider(
                clients, authorizations, new InMemoryOAuth2AuthorizationConsentService());
        // Any scope will do, and the endpoint has checked that the redirect URI is on loopback.
        logins.setAuthenticationValidator(request -> {});
        var secrets = new ClientSecretAuthenticationProvider(clients, authorizations);
        secrets.setPasswordEncoder(new RandomSecrets());
        ProviderManager manager = new ProviderManager(
                logins,
                secrets,
                new OAuth2AuthorizationCodeAuthenticationProvider(authorizations, tokens),
                new OAuth2RefreshTokenAuthenticationProvider(authorizations, tokens),
                new OAuth2TokenRevocationAuthenticationProvider(authorizations));
        manager.setEraseCredentialsAfterAuthentication(false);
        this.protocol = manager;
    }

    private static JWKSet newKeys() {
        try {
            return new JWKSet(new RSAKeyGenerator(KEY_BITS)
                    .keyUse(KeyUse.SIGNATURE)
                    .keyID(Hashes.id(Hashes.random()))
                    .generate());
        } catch (JOSEException e) {
            throw new IllegalStateException("Every JDK has RSA", e);
        }
    }

    private static RegisteredClient client(String secret) {
        return RegisteredClient.withId(CLIENT_ID)
                .clientId(CLIENT_ID)
                .clientSecret(new RandomSecrets().encode(secret))
                .clientAuthenticationMethod(ClientAuthenticationMethod.CLIENT_SECRET_POST)
                .authorizationGrantType(AuthorizationGrantType.AUTHORIZATION_CODE)
                .authorizationGrantType(AuthorizationGrantType.REFRESH_TOKEN)
                .redirectUri("http://127.0.0.1/")
                .clientSettings(ClientSettings.builder().requireProofKey(true).build())
                .tokenSettings(TokenSettings.builder()
                        .refreshTokenTimeToLive(Duration.ofDays(7))
                        .reuseRefreshTokens(false)
                        .build())
                .build();
    }

    Map<String, Object> publicKeys() {
        return keys.toJSONObject(true);
    }

    /** The code for an authorization request. Without a user, the protocol's answer is an error. */
    String authorize(Map<String, String> request, @Nullable String username) {
        Authentication user = username == null
                ? UsernamePasswordAuthenticationToken.unauthenticated("nobody", "")
                : UsernamePasswordAuthenticationToken.authenticated(
                        new Login(
                                username,
                                Instant.now(),
                                Hashes.random(),
                                words(request.get("acr_values")).stream()
                                        .findFirst()
                                        .orElse(null)),
                        "",
                        List.of());
        var granted = (OAuth2AuthorizationCodeRequestAuthenticationToken)
                run(new OAuth2AuthorizationCodeRequestAuthenticationToken(
                        issuer,
                        required(request, "client_id"),
                        user,
                        request.get("redirect_uri"),
                        request.get("state"),
                        words(request.get("scope")),
                        new HashMap<>(request)));
        return requireNonNull(granted.getAuthorizationCode()).getTokenValue();
    }

    /** The answer of the token endpoint. One at a time, so that a code or a refresh token is spent only once. */
    synchronized Map<String, Object> grant(Map<String, String> form) {
        Authentication client = authenticateClient(form);
        var granted = (OAuth2AccessTokenAuthenticationToken) run(
                switch (required(form, "grant_type")) {
                    case "authorization_code" ->
                        new OAuth2AuthorizationCodeAuthenticationToken(
                                required(form, "code"), client, form.get("redirect_uri"), Map.of());
                    case "refresh_token" ->
                        new OAuth2RefreshTokenAuthenticationToken(
                                required(form, "refresh_token"), client, words(form.get("scope")), Map.of());
                    default -> throw new OAuth2AuthenticationException(OAuth2ErrorCodes.UNSUPPORTED_GRANT_TYPE);
                });
        Map<String, Object> answer = new LinkedHashMap<>(granted.getAdditionalParameters());
        answer.put("token_type", "Bearer");
        answer.put("access_token", granted.getAccessToken().getTokenValue());
        answer.put("expires_in", realm.get().tokenLifetime().toSeconds());
        answer.put("refresh_token", requireNonNull(granted.getRefreshToken()).getTokenValue());
        return answer;
    }

    synchronized void revoke(Map<String, String> form) {
        run(new OAuth2TokenRevocationAuthenticationToken(
                required(form, "token"), authenticateClient(form), form.get("token_type_hint")));
    }

    /** An access token as a login would give it, but one that lasts long enough to work with. */
    String tokenFor(String username) {
        Instant now = Instant.now();
        JwtClaimsSet.Builder claims = JwtClaimsSet.builder()
                .issuer(issuer)
                .subject(username)
                .audience(List.of(CLIENT_ID))
                .issuedAt(now)
                .expiresAt(now.plus(DevProvider.TOKEN_LIFETIME))
                .id(UUID.randomUUID().toString())
                .claim("client_id", CLIENT_ID)
                .claim("auth_time", now.getEpochSecond());
        claimsOf(username).forEach(claims::claim);
        return encoder.encode(JwtEncoderParameters.from(claims.build())).getTokenValue();
    }

    private Authentication authenticateClient(Map<String, String> form) {
        if (!form.containsKey("client_id")) {
            throw new OAuth2AuthenticationException(OAuth2ErrorCodes.INVALID_CLIENT);
        }
        return run(new OAuth2ClientAuthenticationToken(
                required(form, "client_id"),
                ClientAuthenticationMethod.CLIENT_SECRET_POST,
                form.get("client_secret"),
                new HashMap<>(form)));
    }

    private Authentication run(Authentication request) {
        AuthorizationServerContextHolder.setContext(this);
        try {
            return protocol.authenticate(request);
        } finally {
            AuthorizationServerContextHolder.resetContext();
        }
    }

    @SuppressWarnings("JavaUtilDate") // The library reads auth_time back as a Date at a refresh.
    private void addClaims(JwtEncodingContext token) {
        Authentication user = requireNonNull(token.getPrincipal());
        Login login = (Login) requireNonNull(user.getPrincipal());
        JwtClaimsSet.Builder claims = token.getClaims();
        claims.expiresAt(Instant.now().plus(realm.get().tokenLifetime()))
                .claim("sid", login.id())
                .claim("auth_time", Date.from(login.at()));
        if (login.acr() != null) {
            claims.claim("acr", login.acr());
        }
        if (OAuth2TokenType.ACCESS_TOKEN.equals(token.getTokenType())) {
            claims.claim("client_id", CLIENT_ID).claim("scope", String.join(" ", token.getAuthorizedScopes()));
        }
        claimsOf(login.username()).forEach(claims::claim);
    }

    // Looked up for every token, so that a change to the settings counts from a session's next refresh.
    private Map<String, Object> claimsOf(String username) {
        Map<String, Object> claims = realm.get().users().get(username);
        if (claims == null) {
            throw new OAuth2AuthenticationException(new OAuth2Error(
                    OAuth2ErrorCodes.INVALID_GRANT, "The user is no longer in lanyard.dev.users", null));
        }
        return claims;
    }

    private static String required(Map<String, String> parameters, String name) {
        String value = parameters.get(name);
        if (value == null || value.isBlank()) {
            throw new OAuth2AuthenticationException(
                    new OAuth2Error(OAuth2ErrorCodes.INVALID_REQUEST, name + " is missing", null));
        }
        return value;
    }

    private static Set<String> words(@Nullable String text) {
        return new LinkedHashSet<>(List.of(StringUtils.tokenizeToStringArray(text, " ")));
    }

    @Override
    public String getIssuer() {
        return issuer;
    }

    @Override
    public AuthorizationServerSettings getAuthorizationServerSettings() {
        return AuthorizationServerSettings.builder().issuer(issuer).build();
    }

    /** One click on a user. It counts as whatever strength of login the application asked for. */
    private record Login(
            String username,
            Instant at,
            String id,
            @Nullable String acr) implements Principal {
        @Override
        public String getName() {
            return username;
        }
    }

    /** A random secret needs no slow hash, which would delay every refresh. */
    private static final class RandomSecrets implements PasswordEncoder {
        @Override
        public String encode(@Nullable CharSequence secret) {
            return Hashes.id(String.valueOf(secret));
        }

        @Override
        public boolean matches(@Nullable CharSequence secret, @Nullable String encoded) {
            return Hashes.same(encode(secret), encoded);
        }
    }
}
