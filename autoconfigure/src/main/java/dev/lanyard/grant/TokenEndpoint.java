package dev.lanyard.grant;

import static dev.lanyard.grant.TokenClientTransport.PLACEHOLDER;
import static java.util.Objects.requireNonNull;

import dev.lanyard.issuer.Issuer;
import dev.lanyard.provider.ProviderMetadata;
import dev.lanyard.provider.ProviderResponse;
import dev.lanyard.support.Json;
import dev.lanyard.support.Urls;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.springframework.security.oauth2.client.endpoint.AbstractRestClientOAuth2AccessTokenResponseClient;
import org.springframework.security.oauth2.client.endpoint.OAuth2AuthorizationCodeGrantRequest;
import org.springframework.security.oauth2.client.endpoint.OAuth2RefreshTokenGrantRequest;
import org.springframework.security.oauth2.client.endpoint.RestClientAuthorizationCodeTokenResponseClient;
import org.springframework.security.oauth2.client.endpoint.RestClientRefreshTokenTokenResponseClient;
import org.springframework.security.oauth2.client.registration.ClientRegistration;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.ClientAuthenticationMethod;
import org.springframework.security.oauth2.core.OAuth2AccessToken;
import org.springframework.security.oauth2.core.OAuth2RefreshToken;
import org.springframework.security.oauth2.core.endpoint.DefaultMapOAuth2AccessTokenResponseConverter;
import org.springframework.security.oauth2.core.endpoint.OAuth2AccessTokenResponse;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationExchange;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationRequest;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationResponse;
import org.springframework.security.oauth2.core.http.converter.OAuth2AccessTokenResponseHttpMessageConverter;
import org.springframework.web.client.RestClient;

/** Redeems the codes and refresh tokens of logins, for all issuers. */
final class TokenEndpoint {

    private static final String LIFETIME = "lanyard_expires_in";
    private static final long LONGEST_LIFETIME_SECONDS = Duration.ofDays(3650).toSeconds();
    // These are about the provider or about our client, not about the user's grant.
    private static final Set<String> FAULTS = Set.of(
            "invalid_client",
            "unauthorized_client",
            "incorrect_client_credentials",
            "unsupported_grant_type",
            "server_error",
            "temporarily_unavailable",
            "slow_down");
    private static final List<String> ADDED_WHEN_SENT = List.of("client_id", "code", "refresh_token");

    private final Clock clock;
    private final ClientRegistration registration;
    private final RestClientAuthorizationCodeTokenResponseClient codes =
            new RestClientAuthorizationCodeTokenResponseClient();
    private final RestClientRefreshTokenTokenResponseClient refreshes = new RestClientRefreshTokenTokenResponseClient();

    TokenEndpoint(Clock clock) {
        this.clock = clock;
        this.registration = ClientRegistration.withRegistrationId("lanyard")
                .clientId("unused")
                .clientAuthenticationMethod(ClientAuthenticationMethod.NONE)
                .authorizationGrantType(AuthorizationGrantType.AUTHORIZATION_CODE)
                .redirectUri(PLACEHOLDER)
                .authorizationUri(PLACEHOLDER)
                .tokenUri(PLACEHOLDER)
                .build();
        OAuth2AccessTokenResponseHttpMessageConverter responses = new OAuth2AccessTokenResponseHttpMessageConverter();
        responses.setAccessTokenResponseConverter(TokenEndpoint::toResponse);
        RestClient http = TokenClientTransport.restClient(responses);
        for (AbstractRestClientOAuth2AccessTokenResponseClient<?> client : List.of(codes, refreshes)) {
            client.setRestClient(http);
            client.setParametersCustomizer(parameters -> ADDED_WHEN_SENT.forEach(parameters::remove));
        }
    }

    Grant redeem(Issuer issuer, String code, String verifier, String redirectUri) {
        OAuth2AuthorizationRequest request = OAuth2AuthorizationRequest.authorizationCode()
                .authorizationUri(PLACEHOLDER)
                .clientId(registration.getClientId())
                .redirectUri(redirectUri)
                .build();
        OAuth2AuthorizationResponse response = OAuth2AuthorizationResponse.success(PLACEHOLDER)
                .redirectUri(redirectUri)
                .build();
        Map<String, String> secrets = requireNonNull(issuer.login()).pkce()
                ? Map.of("code", code, "code_verifier", verifier)
                : Map.of("code", code);
        return exchange(
                issuer,
                secrets,
                () -> codes.getTokenResponse(new OAuth2AuthorizationCodeGrantRequest(
                        registration, new OAuth2AuthorizationExchange(request, response))));
    }

    /** An answer without a refresh token keeps the old one. */
    Grant refresh(Issuer issuer, String refreshToken) {
        OAuth2AccessToken unused = new OAuth2AccessToken(OAuth2AccessToken.TokenType.BEARER, "unused", null, null);
        return exchange(
                issuer,
                Map.of("refresh_token", refreshToken),
                () -> refreshes.getTokenResponse(new OAuth2RefreshTokenGrantRequest(
                        registration, unused, new OAuth2RefreshToken(PLACEHOLDER, null))));
    }

    private Grant exchange(Issuer issuer, Map<String, String> secrets, Supplier<OAuth2AccessTokenResponse> client) {
        OAuth2AccessTokenResponse response =
                TokenClientTransport.call(client, form -> send(issuer, form + "&" + Urls.form(secrets)));
        long now = clock.millis();
        String value = response.getAccessToken().getTokenValue();
        String access = value.equals(PLACEHOLDER) ? null : value;
        long expiresAt = Grant.expiryOf(access);
        // Its own exp may have passed by our clock on arrival; refreshing on every request would not cure that.
        if (response.getAdditionalParameters().get(LIFETIME) instanceof Long seconds) {
            expiresAt = expiresAt > now ? Math.min(expiresAt, now + seconds * 1000) : now + seconds * 1000;
        }
        // Spring fills in the request's refresh token where the answer has none.
        OAuth2RefreshToken refresh = response.getRefreshToken();
        boolean kept = refresh == null || refresh.getTokenValue().equals(PLACEHOLDER);
        return new Grant(
                Json.text(response.getAdditionalParameters(), "id_token"),
                access,
                kept ? secrets.get("refresh_token") : requireNonNull(refresh).getTokenValue(),
                expiresAt,
                now);
    }

    private static OAuth2AccessTokenResponse toResponse(Map<String, Object> json) {
        Map<String, Object> members = new HashMap<>(json);
        members.values().removeIf(value -> value == null || value.toString().isBlank());
        members.putIfAbsent("token_type", "Bearer");
        if (members.containsKey("id_token")) {
            members.putIfAbsent("access_token", PLACEHOLDER);
        }
        members.remove(LIFETIME);
        // Spring would read a missing lifetime as one second.
        String lifetime = String.valueOf(members.remove("expires_in"));
        if (lifetime.matches("[1-9][0-9]{0,17}(\\.[0-9]+)?")) {
            members.put(LIFETIME, Math.min(LONGEST_LIFETIME_SECONDS, (long) Double.parseDouble(lifetime)));
        }
        return new DefaultMapOAuth2AccessTokenResponseConverter().convert(members);
    }

    private static Map<String, Object> send(Issuer issuer, String form) {
        ProviderResponse answer = issuer.postAsLoginClient("token", ProviderMetadata.Endpoint.TOKEN, form);
        String error = answer.oauthError();
        if (error != null && !FAULTS.contains(error)) {
            throw new GrantRejected(error);
        } else if (error != null) {
            throw answer.fault();
        }
        return answer.json();
    }
}
