package dev.lanyard.outbound;

import static java.util.Objects.requireNonNull;

import dev.lanyard.issuer.Issuer;
import dev.lanyard.provider.ClientCredentials;
import dev.lanyard.provider.ProviderClient;
import dev.lanyard.provider.ProviderMetadata;
import dev.lanyard.provider.ProviderMetadata.Endpoint;
import dev.lanyard.support.Urls;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where a client asks for a token, and as whom. It equals another only while its issuer has not been replaced.
 *
 * @param issuer null where the settings give the token URL
 * @param tenant the one to ask for, at an issuer of many
 */
record TokenServer(
        ProviderClient client,
        ClientCredentials credentials,
        @Nullable Issuer issuer,
        @Nullable String tokenUrl,
        @Nullable String tenant) {
    private static final String AUTH_METHODS = "token_endpoint_auth_methods_supported";

    /** May wait for discovery. */
    ProviderMetadata metadata() {
        if (issuer == null) {
            return new ProviderMetadata(Map.of(), Map.of(Endpoint.TOKEN, requireNonNull(tokenUrl)));
        }
        ProviderMetadata discovered = issuer.metadata();
        String url = discovered.require(Endpoint.TOKEN);
        if (tenant == null) {
            return discovered;
        }
        // Entra's shared document names a shared endpoint, but these grants need the tenant's own.
        return new ProviderMetadata(
                Map.of("issuer", issuer.issFor(tenant), AUTH_METHODS, discovered.list(AUTH_METHODS)),
                Map.of(Endpoint.TOKEN, url.replaceFirst("/(organizations|common)/", "/" + Urls.encode(tenant) + "/")));
    }
}
