package dev.lanyard.issuer;

import dev.lanyard.discovery.BearerTokenFile;
import dev.lanyard.discovery.Discovery;
import dev.lanyard.discovery.DocumentClient;
import dev.lanyard.discovery.KeySource;
import dev.lanyard.provider.InternalUrls;
import dev.lanyard.provider.ProviderClient;
import dev.lanyard.provider.ProviderMetadata.Endpoint;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import dev.lanyard.support.WebOrigin;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * All that decides which published keys an issuer has. While it stays equal, a changed issuer keeps them.
 *
 * @param aliases those that its discovery document may call it by
 * @param endpoints the configured ones that say where the keys are, or that there need be none
 */
record KeyLocation(
        IssuerType type,
        List<String> aliases,
        String url,
        @Nullable String internalUrl,
        @Nullable String discoveryUrl,
        @Nullable String bearerTokenFile,
        Map<Endpoint, String> endpoints) {
    private static final Logger log = LoggerFactory.getLogger(KeyLocation.class);

    KeySource open(IssuerNames names, ProviderClient client, String setting) {
        DocumentClient documents = new DocumentClient(client, tokenFile(client.urls(), setting));
        return type == IssuerType.OAUTH
                ? KeySource.discovered(
                        new Discovery(names.iss(), names::describedBy, url, discoveryUrl, endpoints, documents),
                        documents)
                : KeySource.at(url, endpoints, type == IssuerType.UNIFIED_AUTH, documents);
    }

    private @Nullable BearerTokenFile tokenFile(InternalUrls urls, String setting) {
        if (bearerTokenFile == null) {
            return null;
        }
        Path path;
        try {
            path = Path.of(bearerTokenFile);
        } catch (InvalidPathException e) {
            throw new InvalidSetting(
                    setting + ", bearerTokenFile",
                    "this is not a path.",
                    "Give the path of the file that holds the token.");
        }
        if (bearerTokenFile.startsWith("eyJ")) {
            throw new InvalidSetting(
                    setting + ", bearerTokenFile", "this is a token.", "Give the path of the file that holds it.");
        } else if (!Files.isReadable(path)) {
            // Not fatal: another container may still be writing it.
            log.warn(
                    "{}: bearerTokenFile {} cannot be read. Until it can, this issuer's tokens get a 503.",
                    setting,
                    LogText.of(bearerTokenFile));
        }
        return new BearerTokenFile(
                path,
                Stream.of(url.replace(KeySource.KEY_ID, "kid"), discoveryUrl)
                        .filter(Objects::nonNull)
                        .map(own -> WebOrigin.ofUrl(urls.toInternal(own)))
                        .filter(Objects::nonNull)
                        .collect(Collectors.toSet()));
    }
}
