package dev.lanyard.outbound;

import dev.lanyard.provider.ClientCredentials;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * An OAuth client for calls to one service.
 *
 * @param grant How it gets a token: client-credentials for the application itself, or token-exchange or on-behalf-of for the caller.
 * @param hosts Hosts or origins that get its token. A host without a scheme means https. When unset, those of the base URLs of its groups.
 * @param groups HTTP service client groups that use it. When unset, the group with the client's own name.
 * @param issuer The "iss" of the issuer to ask. When unset, the only OAuth issuer in the settings, or the caller's for an exchange without a client id.
 * @param tokenUrl Token endpoint, for a provider without discovery.
 * @param clientId Client id at the issuer. When unset, the issuer's login client is used, else its introspection client.
 * @param clientSecret Client secret.
 * @param authMethod One of post, basic, none and private_key_jwt. With auto, it is chosen from discovery.
 * @param privateKey Key for private_key_jwt, as PEM or as a JWK.
 * @param keyId Key id of a PEM private key.
 * @param assertionAudience Audience of a private_key_jwt assertion: token-endpoint or issuer.
 * @param scopes Scopes to ask for.
 * @param audiences Values of the "audience" parameter, which names the service.
 * @param resources Values of the "resource" parameter, which names the service by its URL.
 * @param parameters More parameters for the token request.
 * @param callerIssuers Other issuers whose tokens may be sent to this client's issuer for an exchange.
 */
public record ServiceClientProperties(
        @DefaultValue("client-credentials") Grant grant,
        @DefaultValue List<String> hosts,
        @DefaultValue List<String> groups,
        @Nullable String issuer,
        @Nullable String tokenUrl,
        @Nullable String clientId,
        @Nullable String clientSecret,
        @DefaultValue("auto") ClientCredentials.Method authMethod,
        @Nullable String privateKey,
        @Nullable String keyId,
        @DefaultValue("token-endpoint") ClientCredentials.Audience assertionAudience,
        @DefaultValue List<String> scopes,
        @DefaultValue List<String> audiences,
        @DefaultValue List<String> resources,
        @DefaultValue Map<String, String> parameters,
        @DefaultValue List<String> callerIssuers) {

    /** The groups that use the client of this name. */
    public List<String> groupsOr(String name) {
        return groups.isEmpty() ? List.of(name) : groups;
    }

    boolean actsForCaller() {
        return grant != Grant.CLIENT_CREDENTIALS;
    }

    @Override
    public String toString() {
        return "ServiceClientProperties[grant=" + grant + ", clientId=" + clientId + "]";
    }

    /** How a client gets its tokens. */
    public enum Grant {
        /** For the application itself. */
        CLIENT_CREDENTIALS,
        /** For the caller, by RFC 8693. */
        TOKEN_EXCHANGE,
        /** For the caller, at Entra ID. */
        ON_BEHALF_OF
    }
}
