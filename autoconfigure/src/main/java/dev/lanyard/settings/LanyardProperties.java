package dev.lanyard.settings;

import dev.lanyard.access.RoleProperties;
import dev.lanyard.apikey.ApiKeyProperties;
import dev.lanyard.authentication.PrincipalType;
import dev.lanyard.authentication.UnifiedAuthProperties;
import dev.lanyard.cookie.CookieProperties;
import dev.lanyard.credential.SecondCredentialProperties;
import dev.lanyard.issuer.IssuerLookupProperties;
import dev.lanyard.issuer.IssuerProperties;
import dev.lanyard.login.LoginProperties;
import dev.lanyard.origin.OriginProperties;
import dev.lanyard.outbound.ServiceClientProperties;
import dev.lanyard.provider.ProviderProperties;
import dev.lanyard.ratelimit.RateLimitProperties;
import dev.lanyard.revocation.RevocationProperties;
import dev.lanyard.session.SessionProperties;
import dev.lanyard.signer.SignerProperties;
import dev.lanyard.store.redis.RedisStoreProperties;
import dev.lanyard.token.TokenProperties;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * All of Lanyard's settings. {@link Settings} binds them; the annotation is for the IDE metadata.
 *
 * @param strict Whether a finding of the start-up check-up stops the application.
 * @param acceptedFindings Ids of check-up findings that you accept, so that they do not stop start-up. To accept every finding of one kind, give only the part before the colon, such as no-audience.
 * @param fallbackChain Whether Lanyard's own filter chain takes the requests that no chain of the application matches.
 * @param authenticateAll Whether a route needs a user when no annotation or pattern applies to it. If false, a user is optional there.
 * @param exceptRoutes Path patterns that are open to everybody, and where credentials are not read. A pattern may start with an HTTP method, as in "GET /assets/**".
 * @param optionalRoutes Path patterns that are open to everybody, and where a caller with valid credentials is recognized. A pattern may start with an HTTP method.
 * @param loginRoutes Path patterns that need a user, and send a browser to log in, as the LoginRedirect annotation does. A pattern may start with an HTTP method.
 * @param exceptStaticFiles Whether the files that Spring MVC's resource handlers serve, and the welcome page, are open to everybody.
 * @param principal What Spring Security's Authentication has as its principal: auth-info, or spring for a Jwt or an OidcUser.
 * @param issuers Issuers whose tokens are trusted. JWT_TRUSTED_ISSUERS adds more, as JSON.
 * @param issuersFile File with more issuers, as the JSON of JWT_TRUSTED_ISSUERS. A change to it counts without a restart.
 * @param oauthUrls URLs of trusted OAuth or OpenID providers, whose keys are found through discovery. Each URL is also the "iss" claim of its tokens. Also OAUTH_URLS.
 * @param internalUrls URL prefixes to replace when Lanyard itself calls a provider, each written as external=internal. Also OAUTH_INTERNAL_URLS.
 * @param jwtSecret HMAC secret that verifies tokens whose "iss" claim is "jwt-secret". Also JWT_SECRET.
 * @param jwtPublicKey PEM public key that verifies tokens whose "iss" claim is "jwt-public-key". Also JWT_PUBLIC_KEY.
 * @param audiences Audiences to accept from every issuer, in addition to those that the issuer lists. Also JWT_TRUSTED_AUDIENCES.
 * @param clientIds Client ids to accept from every issuer, in addition to those that the issuer lists. Also JWT_TRUSTED_CLIENTIDS.
 * @param publicUrl The application's base URL as browsers see it, including any path prefix. Taken from each request when unset. Also PUBLIC_URL.
 * @param uiUrl Where a browser goes after a login or logout that names no destination. Defaults to the base URL without its last path segment. Also UI_URL.
 * @param trustProxy Addresses and ranges of the proxies whose forwarded headers are trusted, or true to trust any sender. Also TRUST_PROXY.
 * @param apiKeys API keys that clients may send as bearer tokens.
 * @param secondCredentials Tokens that a request carries in addition to the user's, such as a gateway's. Each has a name of your choice.
 * @param roles The permissions that each role grants, by the role's name.
 * @param forwardTokenTo Hosts or origins to which the TokenForwarding bean sends the caller's token. A host without a scheme means https.
 * @param clients OAuth clients for calls to other services. Each has a name of your choice.
 * @param store Where refresh results, revocations and rate limits are kept. Use redis if you run more than one instance.
 */
@ConfigurationProperties("lanyard")
public record LanyardProperties(
        @DefaultValue("false") boolean strict,
        @DefaultValue List<String> acceptedFindings,
        @DefaultValue("true") boolean fallbackChain,
        @DefaultValue("true") boolean authenticateAll,
        @DefaultValue List<String> exceptRoutes,
        @DefaultValue List<String> optionalRoutes,
        @DefaultValue List<String> loginRoutes,
        @DefaultValue("false") boolean exceptStaticFiles,
        @DefaultValue("auth-info") PrincipalType principal,
        @Nullable String issuersFile,
        @DefaultValue List<IssuerProperties> issuers,
        @DefaultValue List<String> oauthUrls,
        @DefaultValue List<String> internalUrls,
        @Nullable String jwtSecret,
        @Nullable String jwtPublicKey,
        @DefaultValue List<String> audiences,
        @DefaultValue List<String> clientIds,
        @Nullable String publicUrl,
        @Nullable String uiUrl,
        @DefaultValue List<String> trustProxy,
        @DefaultValue List<ApiKeyProperties> apiKeys,
        @DefaultValue Map<String, SecondCredentialProperties> secondCredentials,
        @DefaultValue Map<String, RoleProperties> roles,
        @DefaultValue List<String> forwardTokenTo,
        @DefaultValue Map<String, ServiceClientProperties> clients,
        @DefaultValue("memory") Store store,
        @DefaultValue @NestedConfigurationProperty TokenProperties token,
        @DefaultValue @NestedConfigurationProperty ProviderProperties provider,
        @DefaultValue @NestedConfigurationProperty LoginProperties login,
        @DefaultValue @NestedConfigurationProperty CookieProperties cookie,
        @DefaultValue @NestedConfigurationProperty SessionProperties session,
        @DefaultValue @NestedConfigurationProperty UnifiedAuthProperties unifiedAuth,
        @DefaultValue @NestedConfigurationProperty OriginProperties origins,
        @DefaultValue @NestedConfigurationProperty RevocationProperties revocation,
        @DefaultValue @NestedConfigurationProperty RedisStoreProperties redis,
        @DefaultValue @NestedConfigurationProperty SignerProperties signer,
        @DefaultValue @NestedConfigurationProperty RateLimitProperties rateLimit,
        @DefaultValue @NestedConfigurationProperty IssuerLookupProperties issuerLookup,
        @DefaultValue @NestedConfigurationProperty IntegrationProperties.Actuator actuator,
        @DefaultValue @NestedConfigurationProperty IntegrationProperties.WebSocket websocket,
        @DefaultValue @NestedConfigurationProperty IntegrationProperties.Gateway gateway,
        @DefaultValue @NestedConfigurationProperty IntegrationProperties.Test test) {

    @Override
    public String toString() {
        return "LanyardProperties";
    }

    /** The stores. */
    public enum Store {
        /** In this process. */
        MEMORY,
        /** Shared through Spring Data Redis. */
        REDIS
    }
}
