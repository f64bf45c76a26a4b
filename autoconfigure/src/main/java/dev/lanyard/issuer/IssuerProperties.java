package dev.lanyard.issuer;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * One trusted issuer, as written in JSON or in properties.
 *
 * @param iss The "iss" claim of its tokens. May hold {tenantid}.
 * @param type One of oauth, jwks, unified-auth, publicKey, secret, introspection and userInfo. Inferred when unset.
 * @param url Where discovery starts, or the key set. In a key's own URL, {kid} stands for its id.
 * @param internalUrl Replaces "url" in server-to-server calls.
 * @param discoveryUrl The discovery document, where it is not below "url".
 * @param bearerTokenFile File with a token that the issuer demands for its discovery document and keys.
 * @param publicKey RSA, EC or Ed25519 public key or certificate, as PEM.
 * @param secret HMAC secret of at least 32 bytes.
 * @param secrets HMAC secrets by key id.
 * @param decryptionKey Our key for its encrypted tokens, as a PEM private key, a JWK or a JWK set.
 * @param audiences Audiences, one of which a token must have.
 * @param clientIds Clients, one of which a token must be issued to.
 * @param validateUrl Where tokens are validated centrally. Resolves against "url".
 * @param logoutUrl Where a browser logs out. Resolves against "url", and wins over discovery.
 * @param aliases Other "iss" values for the same keys and users.
 * @param tenants Tenants, one of which the "tid" claim must name.
 * @param usernameClaim Claims that may hold the username, instead of "sub". The first that a token has wins.
 * @param algorithms The only signature algorithms to accept.
 * @param requireExpiry Whether tokens must have "exp". On for oauth issuers.
 * @param requiredClaims Claims that tokens must have, each with its value, or * for any.
 * @param requiredHeaders JOSE headers that tokens must have, each with its value, or * for any.
 * @param validators Names of the OAuth2TokenValidator beans that apply to this issuer, and not to the others.
 * @param rolesClaims Claims or dotted paths that hold roles.
 * @param login Browser login at this issuer.
 * @param introspection Validation of its opaque tokens.
 */
public record IssuerProperties(
        @Nullable String iss,
        @Nullable String type,
        @Nullable String url,
        @Nullable String internalUrl,
        @Nullable String discoveryUrl,
        @Nullable String bearerTokenFile,
        @Nullable String publicKey,
        @Nullable String secret,
        @DefaultValue Map<String, String> secrets,
        @Nullable String decryptionKey,
        @DefaultValue List<String> audiences,
        @DefaultValue List<String> clientIds,
        @Nullable String validateUrl,
        @Nullable String logoutUrl,
        @DefaultValue List<String> aliases,
        @DefaultValue List<String> tenants,
        @DefaultValue List<String> usernameClaim,
        @DefaultValue List<String> algorithms,
        @Nullable Boolean requireExpiry,
        @DefaultValue Map<String, String> requiredClaims,
        @DefaultValue Map<String, String> requiredHeaders,
        @DefaultValue List<String> validators,
        @DefaultValue List<String> rolesClaims,
        @Nullable LoginClientProperties login,
        @Nullable Introspection introspection) {

    /** An issuer that one value describes: its secret, its public key or its URL, as the type says. */
    public static IssuerProperties shortcut(String iss, IssuerType type, String value) {
        return new IssuerProperties(
                iss,
                type.toString(),
                type.isRemote() ? value : null,
                null,
                null,
                null,
                type == IssuerType.PUBLIC_KEY ? value : null,
                type == IssuerType.SECRET ? value : null,
                Map.of(),
                null,
                List.of(),
                List.of(),
                null,
                null,
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                null,
                Map.of(),
                Map.of(),
                List.of(),
                List.of(),
                null,
                null);
    }

    @Override
    public String toString() {
        return "IssuerProperties[iss=" + iss + "]";
    }

    /**
     * RFC 7662 token introspection.
     *
     * @param clientId Client id to ask with.
     * @param clientSecret Its secret.
     * @param url Introspection endpoint. From discovery when unset.
     * @param prefix What this issuer's opaque tokens start with. Needed when several issuers introspect.
     * @param requireTokenType Whether an answer must say what kind of token it is about. Unset: only one that looks like a refresh token's.
     */
    public record Introspection(
            @Nullable String clientId,
            @Nullable String clientSecret,
            @Nullable String url,
            @Nullable String prefix,
            @Nullable Boolean requireTokenType) {

        @Override
        public String toString() {
            return "Introspection[clientId=" + clientId + "]";
        }
    }
}
