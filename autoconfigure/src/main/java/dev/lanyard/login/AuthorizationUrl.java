package dev.lanyard.login;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.IssuerType;
import dev.lanyard.issuer.LoginClient;
import dev.lanyard.provider.ProviderDialect;
import dev.lanyard.provider.ProviderMetadata;
import dev.lanyard.provider.ProviderMetadata.Endpoint;
import dev.lanyard.provider.ProviderResponse;
import dev.lanyard.support.Json;
import dev.lanyard.support.Urls;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Builds the URL that sends a browser to a provider's login. */
final class AuthorizationUrl {

    private static final String OFFLINE = "offline_access";

    private AuthorizationUrl() {}

    /** {@code asked} holds those of the request's parameters that are passed on. */
    static String of(
            Issuer issuer, PendingLogin login, String redirectUri, Map<String, String> asked, StepUpLogins stepUps) {
        ProviderMetadata metadata = issuer.metadata();
        LoginClient client = requireNonNull(issuer.login());
        String endpoint = metadata.require(Endpoint.AUTHORIZATION);
        Map<String, String> parameters = new LinkedHashMap<>();
        parameters.put("response_type", "code");
        if (issuer.dialect() == ProviderDialect.GOOGLE) {
            parameters.put("access_type", "offline");
            parameters.put("prompt", "consent");
        }
        parameters.putAll(asked);
        // The settings win, so that a link cannot weaken a configured prompt.
        parameters.putAll(client.parameters());
        parameters.putAll(stepUps.overriding(client.parameters(), login));
        String scope = scope(issuer, client, asked.get("scope"));
        parameters.compute("scope", (name, earlier) -> scope.isEmpty() ? null : scope);
        parameters.put("redirect_uri", redirectUri);
        parameters.put("state", login.state());
        parameters.put("nonce", login.nonce());
        if (client.pkce()) {
            parameters.put("code_challenge", login.challenge());
            parameters.put("code_challenge_method", "S256");
        }
        parameters.put("client_id", client.clientId());
        if (metadata.isTrue("require_pushed_authorization_requests")) {
            return Urls.withQuery(
                    endpoint, Map.of("client_id", client.clientId(), "request_uri", push(issuer, parameters)));
        }
        return Urls.withQuery(endpoint, parameters);
    }

    private static String scope(Issuer issuer, LoginClient client, @Nullable String asked) {
        boolean openId = issuer.type() != IssuerType.USER_INFO;
        Set<String> scopes = new LinkedHashSet<>(
                List.of(StringUtils.tokenizeToStringArray(requireNonNullElse(asked, openId ? "openid" : ""), " ")));
        List<String> supported = issuer.metadata().list("scopes_supported");
        // A registration of Spring Boot's lists the scopes that the provider allows its client.
        boolean listed = asked != null || issuer.provenance().registration() != null;
        if (!listed
                && openId
                && issuer.dialect() == ProviderDialect.STANDARD
                && (supported.isEmpty() || supported.contains(OFFLINE))) {
            scopes.add(OFFLINE);
        }
        scopes.addAll(client.scopes());
        return String.join(" ", scopes);
    }

    /** RFC 9126. */
    private static String push(Issuer issuer, Map<String, String> parameters) {
        return issuer.client().waitFor(() -> {
            ProviderResponse answer = issuer.postAsLoginClient(
                    "pushed_authorization", Endpoint.PUSHED_AUTHORIZATION, Urls.form(parameters));
            String uri = Json.text(answer.json(), "request_uri");
            if (uri == null || uri.length() > LoginController.MAX_PARAMETER_LENGTH) {
                throw answer.fault();
            }
            return uri;
        });
    }
}
