package dev.lanyard.issuer;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.util.Base64URL;
import dev.lanyard.discovery.KeySource;
import dev.lanyard.key.VerificationKey;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.provider.ProviderMetadata.Endpoint;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * All of an issuer's keys. The configured ones are tried first, so that they work through an outage.
 *
 * @param configured its secrets and its public key, from the settings
 * @param location where it publishes keys, if it does
 * @param published the keys at its URL; none without one
 * @param terms a hash of the settings that say which keys are a run-time issuer's; empty for other issuers
 * @param decryption our own keys for its encrypted tokens
 */
record IssuerKeys(
        Set<VerificationKey> configured,
        @Nullable KeyLocation location,
        KeySource published,
        String terms,
        Issuer.@Nullable Decryption decryption) {
    boolean stillTrusts(VerificationKey key) {
        return configured.contains(key) || published.current().keys().contains(key);
    }

    Issuer.Signer findSigner(JWSHeader header, byte[] signed, Base64URL signature) {
        Issuer.Signer own = search(configured, header, signed, signature);
        if (own.key() != null || own.keyIsKnown() || isConfiguredKind(header)) {
            return own;
        }
        KeySource.Snapshot known = published.current();
        Issuer.Signer signer = search(known.keys(), header, signed, signature);
        if (signer.key() != null || signer.keyIsKnown()) {
            return signer;
        }
        Issuer.Signer apart = lookUp(header, signed, signature);
        if (apart != null) {
            return apart;
        }
        KeySource.Snapshot latest = published.afterUnknownKey(known);
        if (latest.keys().isEmpty() && configured.isEmpty() && latest.metadata().find(Endpoint.KEYS) != null) {
            // No key is trusted any more, but a provider without keys is broken and says nothing about the token.
            throw new ProviderFault("its key set has no usable key");
        }
        return latest.keys().equals(known.keys()) ? signer : search(latest.keys(), header, signed, signature);
    }

    void expectKey(JWSHeader header, long receivedAt) {
        if (configured.stream().noneMatch(key -> key.fits(header))
                && published.current().keys().stream().noneMatch(key -> key.fits(header))) {
            published.newerThan(receivedAt);
        }
    }

    KeySource.State state() {
        KeySource.State state = published.state();
        return new KeySource.State(configured.size() + state.keys(), state.fetchedAt(), state.fault());
    }

    private Issuer.@Nullable Signer lookUp(JWSHeader header, byte[] signed, Base64URL signature) {
        String keyId = header.getKeyID();
        List<VerificationKey> keys = keyId == null ? List.of() : published.lookUp(keyId);
        if (keys.isEmpty()) {
            return null;
        }
        Issuer.Signer signer = search(keys, header, signed, signature);
        if (signer.key() != null) {
            published.keep(keyId, signer.key());
        }
        return signer;
    }

    // A secret is never taken from a key set, so there is nothing to fetch.
    private boolean isConfiguredKind(JWSHeader header) {
        return !configured.isEmpty() && JWSAlgorithm.Family.HMAC_SHA.contains(header.getAlgorithm());
    }

    private static Issuer.Signer search(
            Collection<VerificationKey> keys, JWSHeader header, byte[] signed, Base64URL signature) {
        boolean named = false;
        for (VerificationKey key : keys) {
            if (key.fits(header) && key.verifies(header, signed, signature)) {
                return new Issuer.Signer(key, true);
            }
            named |= key.hasId(header.getKeyID());
        }
        return new Issuer.Signer(null, named);
    }
}
