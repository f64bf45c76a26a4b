package dev.lanyard.issuer;

import static java.util.Objects.requireNonNull;

import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.util.Base64URL;
import dev.lanyard.discovery.KeySource;
import dev.lanyard.key.DecryptionKey;
import dev.lanyard.key.VerificationKey;
import dev.lanyard.provider.ClientCredentials;
import dev.lanyard.provider.ProviderClient;
import dev.lanyard.provider.ProviderDialect;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.provider.ProviderMetadata;
import dev.lanyard.provider.ProviderMetadata.Endpoint;
import dev.lanyard.provider.ProviderResponse;
import dev.lanyard.support.Hashes;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A trusted issuer. Methods that need its keys or its metadata may throw {@link ProviderFault}. Its terms never change: a
 * changed issuer is a new object, and whoever keeps one asks {@link TrustedIssuers#isCurrent}.
 */
public final class Issuer {
    private static final AtomicLong REVISIONS = new AtomicLong();

    private final long revision = REVISIONS.incrementAndGet();

    private final IssuerNames names;
    private final IssuerType type;
    private final TokenRules rules;
    private final KeySource provider;
    private final Provenance provenance;
    private final IssuerKeys keys;
    private final ProviderClient client;
    private final Services services;
    private volatile @Nullable String fingerprint;

    Issuer(
            IssuerNames names,
            IssuerType type,
            TokenRules rules,
            IssuerKeys keys,
            ProviderClient client,
            Services services,
            Provenance provenance) {
        this.names = names;
        this.type = type;
        this.rules = rules;
        // Endpoints from the settings need not wait for a key set that only adds to the configured keys.
        this.provider = type.isRemote() ? keys.published() : KeySource.NONE;
        this.provenance = provenance;
        this.keys = keys;
        this.client = client;
        this.services = services;
    }

    /** Its name as configured. */
    public String iss() {
        return names.iss();
    }

    /** A hash of its name, for cookies and stored keys. */
    public String fingerprint() {
        String known = fingerprint;
        if (known == null) {
            known = Hashes.id(iss());
            fingerprint = known;
        }
        return known;
    }

    /** Tells it from earlier and later issuers of the same name in this process. */
    public long revision() {
        return revision;
    }

    IssuerKeys keys() {
        return keys;
    }

    /** Changes when the application gives a run-time issuer other keys, but not when its provider rotates them. */
    public String keyTerms() {
        return keys.terms();
    }

    public Provenance provenance() {
        return provenance;
    }

    /** Whether its tokens may have any {@code iss} or none, as in Spring Security without an issuer URI. */
    public boolean answersToAny() {
        return provenance.unnamed() && type != IssuerType.USER_INFO;
    }

    public boolean hasTenants() {
        return !tenantsOf(iss()).isEmpty();
    }

    /** Where a browser logs out, as far as that is known without asking the provider. */
    public @Nullable String knownLogoutUrl() {
        KeySource.Snapshot known = provider.known();
        return known == null ? services.logoutUrl() : metadataOf(known).find(Endpoint.END_SESSION);
    }

    public IssuerType type() {
        return type;
    }

    /** Whether a provider runs it, which may make tokens for other applications too. */
    public boolean isRemote() {
        return type.isRemote() || services.url() != null;
    }

    /** Our keys for its encrypted tokens. */
    public @Nullable Decryption decryption() {
        return keys.decryption();
    }

    public TokenRules rules() {
        return rules;
    }

    public ProviderClient client() {
        return client;
    }

    public Services services() {
        return services;
    }

    public @Nullable LoginClient login() {
        return services.login();
    }

    public ProviderMetadata metadata() {
        return metadataOf(provider.current());
    }

    // Laid over here, so that an issuer whose endpoints change can keep its key source.
    private ProviderMetadata metadataOf(KeySource.Snapshot snapshot) {
        return snapshot.metadata().with(services.endpoints());
    }

    public ProviderDialect dialect() {
        KeySource.Snapshot known = provider.known();
        return ProviderDialect.of(
                iss(), known == null ? null : metadataOf(known).find(Endpoint.AUTHORIZATION));
    }

    /** Posts a form with our login client's credentials. The caller has loaded {@link #metadata()}, and bounds the wait. */
    public ProviderResponse postAsLoginClient(String operation, Endpoint endpoint, String form) {
        ProviderMetadata metadata = metadataOf(requireNonNull(provider.known()));
        return requireNonNull(login()).credentials().post(client, operation, metadata, endpoint, form);
    }

    public KeySource.State state() {
        return keys.state();
    }

    /** Every {@code iss} that its settings name, with the tenants filled in. */
    public Set<String> names() {
        return names.all();
    }

    /** Whether a token may call this issuer so: as configured, or with discovery's spelling of the final slash. */
    public boolean answersTo(String name) {
        return names.all().contains(name)
                || answersToAny()
                || (type == IssuerType.OAUTH
                        && names.describedBy(name)
                        && name.equals(metadata().issuer()));
    }

    /** The tenants that a token with this {@code iss} may name; empty when there is no such rule. */
    public Set<String> tenantsOf(String name) {
        return names.tenantsOf(name);
    }

    /** The {@code iss} under which its users are known: one per tenant, whichever alias a token used. */
    public String issFor(@Nullable String tenant) {
        return tenant == null ? iss() : iss().replace(IssuerNames.TENANT, tenant);
    }

    /** Whether a key that verified a token earlier is still published. */
    public boolean stillTrusts(VerificationKey key) {
        return keys.stillTrusts(key);
    }

    /** Finds the key that made a signature, looking for new keys when none is named. */
    public Signer findSigner(JWSHeader header, byte[] signed, Base64URL signature) {
        return keys.findSigner(header, signed, signature);
    }

    /** Fetches the keys for a token that the provider itself just handed over, which no rate limit should fail. */
    public void expectKey(JWSHeader header, long receivedAt) {
        keys.expectKey(header, receivedAt);
    }

    /**
     * The outcome of a signature check.
     *
     * @param key the key that verified it, if one did
     * @param keyIsKnown false when the token's key may simply have been retired
     */
    public record Signer(@Nullable VerificationKey key, boolean keyIsKnown) {}

    /**
     * What an issuer offers beyond keys. URLs are in their public form.
     *
     * @param base where Unified Auth's routes are
     * @param logoutUrl the configured one, which wins over discovery
     * @param endpoints those from the settings, which win over discovery
     */
    public record Services(
            @Nullable String url,
            @Nullable String base,
            @Nullable String validateUrl,
            @Nullable String logoutUrl,
            @Nullable LoginClient login,
            @Nullable Introspection introspection,
            Map<Endpoint, String> endpoints) {
        static final Services NONE = new Services(null, null, null, null, null, null, Map.of());
    }

    /** Our keys for an issuer's encrypted tokens. Issuers with the same keys have the same {@code id}. */
    public record Decryption(String id, List<DecryptionKey> keys) {}

    /** How to ask about opaque tokens, and what they start with: possibly nothing. */
    public record Introspection(
            ClientCredentials credentials,
            String prefix,
            @Nullable Boolean requireTokenType) {}
}
