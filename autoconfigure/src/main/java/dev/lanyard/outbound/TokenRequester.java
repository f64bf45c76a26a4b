package dev.lanyard.outbound;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.lanyard.grant.Grant;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.provider.ProviderMetadata;
import dev.lanyard.provider.ProviderResponse;
import dev.lanyard.support.DaemonThreads;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.Json;
import dev.lanyard.support.LogText;
import dev.lanyard.support.Urls;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.MediaType;
import org.springframework.http.client.ClientHttpResponse;
import org.springframework.http.client.SimpleClientHttpRequestFactory;
import org.springframework.http.converter.FormHttpMessageConverter;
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
import org.springframework.security.oauth2.core.OAuth2AuthorizationException;
import org.springframework.security.oauth2.core.endpoint.OAuth2AccessTokenResponse;
import org.springframework.security.oauth2.core.http.converter.OAuth2AccessTokenResponseHttpMessageConverter;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.util.MultiValueMap;
import org.springframework.util.StringUtils;
import org.springframework.web.client.RestClient;

/** Makes one client's token requests: Spring Security's token clients, on our bounded HTTP client and client authentication. */
final class TokenRequester {
    // For values that Spring insists on and that are never sent.
    private static final String PLACEHOLDER = "http://provider.invalid";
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

    // Spring's clients take nothing along with a request. One for each issuer would cost an HTTP client for each.
    private static final ThreadLocal<Function<String, ClientHttpResponse>> TRANSPORT = new ThreadLocal<>();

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
        OAuth2AccessTokenResponse response;
        TRANSPORT.set(form -> send(server, metadata, form, caller));
        try {
            response = spring.get().get();
        } catch (OAuth2AuthorizationException e) {
            throw noBearerToken();
        } finally {
            TRANSPORT.remove();
        }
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
            expiresAt = Math.min(expiresAt, askedAt + (long) Double.parseDouble(lifetime) * 1000);
        }
        return new IssuedToken(value, expiresAt == Long.MAX_VALUE ? askedAt + UNKNOWN_LIFETIME_MILLIS : expiresAt);
    }

    private static ProviderFault noBearerToken() {
        return new ProviderFault("the token endpoint's answer holds no bearer access token");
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
        client.setRestClient(RestClient.builder()
                .requestFactory(new SimpleClientHttpRequestFactory())
                .requestInterceptor(
                        (sent, body, unused) -> requireNonNull(TRANSPORT.get()).apply(new String(body, UTF_8)))
                .configureMessageConverters(converters -> converters
                        .addCustomConverter(new FormHttpMessageConverter())
                        .addCustomConverter(new OAuth2AccessTokenResponseHttpMessageConverter()))
                .build());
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

    // The caller's token is added only here, because RestClient logs a form at DEBUG.
    private ClientHttpResponse send(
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
        return new JsonResponse(Json.write(Map.of(
                "access_token",
                token,
                "token_type",
                requireNonNullElse(Json.text(json, "token_type"), "Bearer"),
                LIFETIME,
                String.valueOf(json.get("expires_in")))));
    }

    /** An access token, and when it expires in epoch milliseconds. */
    record IssuedToken(String value, long expiresAt) {
        @Override
        public String toString() {
            return "IssuedToken[expiresAt=" + expiresAt + "]";
        }
    }

    /** The provider's answer, as Spring's token clients read it. */
    private record JsonResponse(String json) implements ClientHttpResponse {
        @Override
        public HttpStatusCode getStatusCode() {
            return HttpStatus.OK;
        }

        @Override
        public String getStatusText() {
            return HttpStatus.OK.getReasonPhrase();
        }

        @Override
        public HttpHeaders getHeaders() {
            HttpHeaders headers = new HttpHeaders();
            headers.setContentType(MediaType.APPLICATION_JSON);
            return headers;
        }

        @Override
        public InputStream getBody() {
            return new ByteArrayInputStream(json.getBytes(UTF_8));
        }

        @Override
        public void close() {}
    }
}
