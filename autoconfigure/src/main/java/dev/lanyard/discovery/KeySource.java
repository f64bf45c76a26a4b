package dev.lanyard.discovery;

import dev.lanyard.key.VerificationKey;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.provider.ProviderMetadata;
import dev.lanyard.provider.ProviderMetadata.Endpoint;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An issuer's current keys and metadata. Any method may throw {@link ProviderFault}. */
public interface KeySource {
    /** Stands for the key id in the URL of an issuer that publishes each key apart. */
    String KEY_ID = "{kid}";

    /** No published keys, and no metadata. */
    KeySource NONE = () -> Snapshot.EMPTY;

    /** The keys at a URL, or by choice at that URL with /jwks added. */
    static KeySource at(
            String url, Map<Endpoint, String> endpoints, boolean triesJwksSuffix, DocumentClient documents) {
        if (url.contains(KEY_ID)) {
            return new RemoteKeySource(
                    new KeyByIdLoader(url, new ProviderMetadata(Map.of(), endpoints), documents), documents.client());
        }
        Map<Endpoint, String> all = new HashMap<>(endpoints);
        all.put(Endpoint.KEYS, url);
        ProviderMetadata metadata = new ProviderMetadata(Map.of(), all);
        return new RemoteKeySource(new KeySetLoader(() -> metadata, triesJwksSuffix, documents), documents.client());
    }

    /** The key set that a discovery document names. */
    static KeySource discovered(Discovery discovery, DocumentClient documents) {
        return new RemoteKeySource(new KeySetLoader(discovery::fetch, false, documents), documents.client());
    }

    Snapshot current();

    /** What was last loaded, however old. Never calls the provider. */
    default @Nullable Snapshot known() {
        return current();
    }

    /** Looks again because a token named a key that {@code seen} lacks, if that is allowed so soon. */
    default Snapshot afterUnknownKey(Snapshot seen) {
        return seen;
    }

    /** Where each key has a URL of its own, fetches that one. Anybody can choose the id, so nothing is kept. */
    default List<VerificationKey> lookUp(String keyId) {
        return List.of();
    }

    /** Adds a key that was looked up, and has signed a token, to the current ones. */
    default void keep(String keyId, VerificationKey key) {}

    /** Returns keys fetched no earlier than the given time. */
    default Snapshot newerThan(long millis) {
        return current();
    }

    /** What is known without asking the provider. */
    default State state() {
        return new State(current().keys().size(), null, null);
    }

    /**
     * What is known of an issuer without asking it.
     *
     * @param keys how many usable keys are held
     * @param fetchedAt when they were fetched; null before the first use, and for configured keys
     * @param fault why the last fetch failed, if it did
     */
    record State(
            int keys, @Nullable Instant fetchedAt, @Nullable String fault) {}

    /** Keys and metadata that belong together. */
    record Snapshot(Set<VerificationKey> keys, ProviderMetadata metadata) {
        private static final Snapshot EMPTY = new Snapshot(Set.of(), new ProviderMetadata(Map.of(), Map.of()));
    }
}
