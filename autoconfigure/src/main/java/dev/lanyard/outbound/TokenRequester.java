package dev.lanyard.outbound;

import static dev.lanyard.grant.TokenClientTransport.PLACEHOLDER;
import static dev.lanyard.grant.TokenClientTransport.noBearerToken;
import static java.util.Objects.requireNonNullElse;

import dev.lanyard.grant.Grant;
import dev.lanyard.grant.TokenClientTransport;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.provider.ProviderMetadata;
import dev.lanyard.provider.ProviderResponse;
import dev.lanyard.support.DaemonThreads;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.Json;
import dev.lanyard.support.LogText;
import dev.lanyard.support.Urls;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.security.oauth2.client.endpoint.AbstractOAuth2AuthorizationGrantRequest;
import org.springframework.security.oauth2.client.endpoint.AbstractRestClientOAuth2AccessTokenResponseClient;
import org.springframework.security.oauth2.client.endpoint.JwtBearerGrantRequest;
import org.springframework.security.oauth2.client.endpoint.OAuth2ClientCredentialsGrantRequest;
import org.springframework.security.oauth2.client.endpoint.RestClientClientCredentialsTokenResponseClient;
import org.springframework.security.oauth2.client.endpoint.RestClientJwtBearerTokenResponseClient;
import org.springframework.security.oauth2.client.endpoint.RestClientTokenExchangeTokenResponseClient;
import org.springframework.security.oauth2.client.endpoint.TokenExchangeGrantRequest;
import org.springframework.security.oauth2.client.registration.ClientRegistration;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.ClientAuthenticationMethod;
import org.springframework.security.oauth2.core.OAuth2AccessToken;
import org.springframework.security.oauth2.core.endpoint.OAuth2AccessTokenResponse;
import org.springframework.security.oauth2.core.http.converter.OAuth2AccessTokenResponseHttpMessageConverter;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.util.MultiValueMap;
import org.springframework.util.StringUtils;

/** Makes one service client's token requests. */
final class TokenRequester {
    private static final String LIFETIME = "lanyard_expires_in";
    private static final long UNKNOWN_LIFETIME_MILLIS = 300_000;
    private static final Set<String> OWN_PARAMETERS = Set.of(
            "grant_type",
            "client_id",
            "client_secret",
            "client_assertion",
            "client_assertion_type",
            "subject_token",
            "assertion",
            "scope");

    private final ServiceClientProperties properties;
    private final List<String> scopes;
    private final Clock clock;

    // Made on first use, since each of Spring's token clients makes a default HTTP client first.
    private final Supplier<Supplier<OAuth2AccessTokenResponse>> spring =
            Deferred.of(() -> DaemonThreads.startingThreads(this::springClient));

    TokenRequester(ServiceClientProperties properties, String setting, Clock clock) {
        this.properties = properties;
        this.clock = clock;
        this.scopes = properties.scopes().stream()
                .flatMap(scope -> Stream.of(StringUtils.tokenizeToStringArray(scope, " ")))
                .toList();
        for (String name : properties.parameters().keySet()) {
            if (OWN_PARAMETERS.contains(name)) {
                throw new InvalidSetting(
                        setting,
                        "\"parameters\" sets \"" + name + "\", which Lanyard sets itself.",
                        "Remove it. Scopes go in \"scopes\".");
            }
        }
        for (String scope : scopes) {
            if (!scope.matches("[!#-\\[\\]-~]+")) {
                throw new InvalidSetting(
                        setting + ".scopes",
                        "\"" + LogText.of(scope) + "\" is not a scope.",
                        "Use ASCII, without quotes or backslashes.");
            }
        }
        if (properties.grant() == ServiceClientProperties.Grant.ON_BEHALF_OF && scopes.isEmpty()) {
            throw new InvalidSetting(
                    setting, "on-behalf-of needs \"scopes\".", "Add a scope such as api://billing/.default.");
        }
    }

    /** Throws {@link TokenFailure} or {@link ProviderFault}. The caller bounds the wait. */
    IssuedToken request(TokenServer server, ProviderMetadata metadata, @Nullable CallerToken caller) {
        long askedAt = clock.millis();
        OAuth2AccessTokenResponse response =
                TokenClientTransport.call(spring.get(), form -> send(server, metadata, form, caller));
        String value = response.getAccessToken().getTokenValue();
        // An HTTP client that refuses a header quotes it in its exception.
        if (!OAuth2AccessToken.TokenType.BEARER.equals(response.getAccessToken().getTokenType())
                || !value.matches("[!-~]++")) {
            throw noBearerToken();
        }
        // An "exp" that has passed by our clock on arrival says more about the clocks than about the token.
        long claimed = Grant.expiryOf(value);
        long expiresAt = claimed > askedAt ? claimed : Long.MAX_VALUE;
        String lifetime = String.valueOf(response.getAdditionalParameters().get(LIFETIME));
        if (lifetime.matches("[1-9][0-9]{0,11}(\\.[0-9]+)?")) {
            expiresAt = Math.min(expiresAt, askedAt + ((long) Double.parseDouble(lifetime)) * 1000);
        }
        return new IssuedToken(value, expiresAt == Long.MAX_VALUE ? askedAt + UNKNOWN_LIFETIME_MILLIS : expiresAt);
    }

    private Supplier<OAuth2AccessTokenResponse> springClient() {
        return switch (properties.grant()) {
            case CLIENT_CREDENTIALS ->
                prepare(
                        new RestClientClientCredentialsTokenResponseClient(),
                        new OAuth2ClientCredentialsGrantRequest(
                                registration(AuthorizationGrantType.CLIENT_CREDENTIALS)));
            case TOKEN_EXCHANGE ->
                prepare(
                        new RestClientTokenExchangeTokenResponseClient(),
                        new TokenExchangeGrantRequest(
                                registration(AuthorizationGrantType.TOKEN_EXCHANGE),
                                new OAuth2AccessToken(OAuth2AccessToken.TokenType.BEARER, PLACEHOLDER, null, null),
                                null));
            case ON_BEHALF_OF ->
                prepare(
                        new RestClientJwtBearerTokenResponseClient(),
                        new JwtBearerGrantRequest(
                                registration(AuthorizationGrantType.JWT_BEARER),
                                Jwt.withTokenValue(PLACEHOLDER)
                                        .header("alg", "none")
                                        .subject(PLACEHOLDER)
                                        .build()));
        };
    }

    private ClientRegistration registration(AuthorizationGrantType grant) {
        return ClientRegistration.withRegistrationId("lanyard")
                .clientId(PLACEHOLDER)
                .clientAuthenticationMethod(ClientAuthenticationMethod.NONE)
                .authorizationGrantType(grant)
                .scope(scopes)
                .tokenUri(PLACEHOLDER)
                .build();
    }

    private <T extends AbstractOAuth2AuthorizationGrantRequest> Supplier<OAuth2AccessTokenResponse> prepare(
            AbstractRestClientOAuth2AccessTokenResponseClient<T> client, T request) {
        client.setRestClient(TokenClientTransport.restClient(new OAuth2AccessTokenResponseHttpMessageConverter()));
        client.setParametersCustomizer(this::customize);
        return () -> client.getTokenResponse(request);
    }

    private void customize(MultiValueMap<String, String> form) {
        form.remove("client_id");
        form.remove(callerParameter());
        if (properties.grant() == ServiceClientProperties.Grant.ON_BEHALF_OF) {
            form.set("requested_token_use", "on_behalf_of");
        }
        properties.audiences().forEach(audience -> form.add("audience", audience));
        properties.resources().forEach(resource -> form.add("resource", resource));
        form.setAll(properties.parameters());
    }

    private String callerParameter() {
        return properties.grant() == ServiceClientProperties.Grant.ON_BEHALF_OF ? "assertion" : "subject_token";
    }

    private Map<String, Object> send(
            TokenServer server, ProviderMetadata metadata, String form, @Nullable CallerToken caller) {
        ProviderResponse answer = server.credentials()
                .post(
                        server.client(),
                        "service_token",
                        metadata,
                        ProviderMetadata.Endpoint.TOKEN,
                        caller == null ? form : form + "&" + Urls.form(Map.of(callerParameter(), caller.value())));
        String error = answer.oauthError();
        if (error != null) {
            throw TokenFailure.of(answer, error, caller);
        }
        Map<String, Object> json = answer.json();
        String token = Json.text(json, "access_token");
        if (token == null) {
            throw noBearerToken();
        }
        // Spring would refuse a missing type, and read a missing lifetime as one second.
        return Map.of(
                "access_token",
                token,
                "token_type",
                requireNonNullElse(Json.text(json, "token_type"), "Bearer"),
                LIFETIME,
                String.valueOf(json.get("expires_in")));
    }

    /** An access token, and when it expires in epoch milliseconds. */
    record IssuedToken(String value, long expiresAt) {
        @Override
        public String toString() {
            return "IssuedToken[expiresAt=" + expiresAt + "]";
        }
    }
}
