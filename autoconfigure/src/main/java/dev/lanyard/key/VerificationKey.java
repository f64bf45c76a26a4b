package dev.lanyard.key;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSVerifier;
import com.nimbusds.jose.crypto.MACVerifier;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jose.jwk.AsymmetricJWK;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.OctetKeyPair;
import com.nimbusds.jose.util.Base64URL;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.Json;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.security.interfaces.ECPublicKey;
import java.security.interfaces.EdECPublicKey;
import java.security.interfaces.RSAPublicKey;
import java.text.ParseException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ObjectUtils;

/** One key, with the algorithms that its type allows. Two are equal when they were read from the same JWK. */
public final class VerificationKey {

    /** Stands for the tenant in the name of an issuer that has many. */
    public static final String ANY_TENANT = "{tenantid}";

    static final int MIN_SECRET_BYTES = 32;
    private static final int MIN_RSA_BITS = 2048;
    private static final int LARGEST_HMAC_BYTES = 64;

    private final Object identity;
    private final int hash;
    private final @Nullable String keyId;
    private final @Nullable String issuer;
    private final Set<JWSAlgorithm> algorithms;
    private final JWSVerifier verifier;

    private VerificationKey(Map<String, Object> jwk, Object identity, JWSVerifier verifier) {
        this.identity = identity;
        this.hash = identity.hashCode();
        this.keyId = Json.text(jwk, "kid");
        this.issuer = Json.text(jwk, "issuer");
        this.verifier = verifier;
        String only = Json.text(jwk, "alg");
        this.algorithms = verifier.supportedJWSAlgorithms().stream()
                .filter(algorithm -> only == null
                        || algorithm.getName().equals(only)
                        || (verifier instanceof Ed25519Signatures && only.startsWith("Ed")))
                .collect(Collectors.toUnmodifiableSet());
    }

    /** Reads a member of a key set; null for one that is not a public signature key of a kind that we use. */
    public static @Nullable VerificationKey ofJwk(Map<String, Object> json) {
        Map<String, Object> bare = tidy(json);
        try {
            boolean signs = String.valueOf(bare.getOrDefault("use", "sig")).equalsIgnoreCase("sig")
                    && Json.texts(bare.getOrDefault("key_ops", "verify")).contains("verify");
            JWSVerifier verifier = signs ? verifier(publicKey(bare)) : null;
            return verifier == null ? null : new VerificationKey(bare, bare, verifier);
        } catch (ParseException | JOSEException | GeneralSecurityException | RuntimeException e) {
            return null;
        }
    }

    private static Map<String, Object> tidy(Map<String, Object> json) {
        Map<String, Object> jwk = new HashMap<>(json);
        // Serializers write the members that a key does not have as null or empty.
        jwk.values().removeIf(ObjectUtils::isEmpty);
        jwk.computeIfPresent("kid", (name, id) -> id.toString());
        jwk.computeIfPresent("kty", (name, type) -> type.toString().strip().toUpperCase(Locale.ROOT));
        // "alg": "RSA" names no algorithm.
        jwk.remove("alg", jwk.get("kty"));
        if (jwk.containsKey("n") || jwk.containsKey("x")) {
            // Certificate members add nothing to the key itself, and providers get their encodings wrong.
            jwk.keySet().removeIf(name -> name.startsWith("x5"));
        }
        return jwk;
    }

    /** Reads a public key or certificate that an issuer publishes; null for one that we cannot use. */
    public static @Nullable VerificationKey ofPublishedPem(@Nullable String keyId, String pem) {
        Map<String, Object> members = keyId == null ? Map.of() : Map.of("kid", keyId);
        try {
            PublicKey key = PemKeys.publicKey(pem, "A published key");
            JWSVerifier verifier = verifier(key);
            return verifier == null ? null : new VerificationKey(members, List.of(members, key), verifier);
        } catch (JOSEException | GeneralSecurityException | InvalidSetting e) {
            return null;
        }
    }

    public static VerificationKey ofPem(String pem, String setting) {
        PublicKey key = PemKeys.publicKey(pem, setting);
        JWSVerifier verifier;
        try {
            verifier = verifier(key);
        } catch (JOSEException | GeneralSecurityException e) {
            verifier = null;
        }
        if (verifier == null) {
            throw new InvalidSetting(
                    setting,
                    "this " + key.getAlgorithm() + " key is too weak or of an unsupported kind.",
                    "Use RSA of at least 2048 bits, P-256, P-384, P-521 or Ed25519.");
        }
        return new VerificationKey(Map.of(), key, verifier);
    }

    public static VerificationKey ofSecret(@Nullable String keyId, String secret, String setting) {
        byte[] bytes = secretBytes(secret, setting);
        try {
            // HMAC pads a short key with zeros itself; doing it here lets Nimbus verify HS384 and HS512 as other
            // libraries do.
            MACVerifier verifier = new MACVerifier(Arrays.copyOf(bytes, Math.max(bytes.length, LARGEST_HMAC_BYTES)));
            return new VerificationKey(keyId == null ? Map.of() : Map.of("kid", keyId), new Object(), verifier);
        } catch (JOSEException e) {
            throw new IllegalStateException("The secret's length was checked", e);
        }
    }

    static byte[] secretBytes(String secret, String setting) {
        byte[] bytes = secret.getBytes(UTF_8);
        if (bytes.length < MIN_SECRET_BYTES) {
            throw new InvalidSetting(
                    setting,
                    "the secret has " + bytes.length + " bytes, and needs at least 32.",
                    "Make one with: openssl rand -base64 48");
        }
        if (secret.matches("\\$\\{[A-Z_]+}")) {
            throw new InvalidSetting(
                    setting,
                    "the secret is the name of a variable that nothing filled in, which anyone can guess.",
                    "Give the secret itself. Inside JSON, placeholders are not resolved.");
        }
        if (secret.contains("-----BEGIN")) {
            throw new InvalidSetting(
                    setting,
                    "this is a PEM key, not an HMAC secret. Anyone who has it could sign tokens.",
                    "Set a public key as \"publicKey\" or JWT_PUBLIC_KEY.");
        }
        return bytes;
    }

    private static @Nullable PublicKey publicKey(Map<String, Object> json)
            throws ParseException, JOSEException, GeneralSecurityException {
        List<String> chain = Json.texts(json.get("x5c"));
        if (!chain.isEmpty()) {
            // Only the first certificate is the key's own; the others are its authorities'.
            return json.containsKey("d") ? null : PemKeys.certifiedKey(chain.get(0));
        }
        Map<String, Object> material = new HashMap<>(json);
        material.keySet().removeAll(Set.of("use", "key_ops"));
        JWK jwk = JWK.parse(material);
        if (jwk.isPrivate()) {
            return null;
        } else if (jwk instanceof OctetKeyPair pair) {
            return Curve.Ed25519.equals(pair.getCurve()) ? Ed25519Signatures.publicKey(pair.getDecodedX()) : null;
        }
        return jwk instanceof AsymmetricJWK pair ? pair.toPublicKey() : null;
    }

    private static @Nullable JWSVerifier verifier(@Nullable PublicKey key)
            throws JOSEException, GeneralSecurityException {
        if (key instanceof RSAPublicKey rsa) {
            return rsa.getModulus().bitLength() >= MIN_RSA_BITS ? new RSASSAVerifier(rsa) : null;
        } else if (key instanceof ECPublicKey ec) {
            return Curve.SECP256K1.equals(Curve.forECParameterSpec(ec.getParams()))
                    ? null
                    : EcdsaProviders.verifier(ec);
        }
        return key instanceof EdECPublicKey ed && ed.getParams().getName().equals("Ed25519")
                ? new Ed25519Signatures(ed)
                : null;
    }

    /** Whether a token with this header may be checked with this key. */
    public boolean fits(JWSHeader header) {
        return algorithms.contains(header.getAlgorithm())
                && (keyId == null || header.getKeyID() == null || keyId.equals(header.getKeyID()));
    }

    public boolean hasId(@Nullable String id) {
        return keyId != null && keyId.equals(id);
    }

    /** Entra ID's shared key set holds keys that may sign for one tenant only. */
    public boolean signsFor(String tenant) {
        return issuer == null || issuer.contains(ANY_TENANT) || issuer.contains(tenant);
    }

    public boolean verifies(JWSHeader header, byte[] signed, Base64URL signature) {
        try {
            return verifier.verify(header, signed, signature);
        } catch (JOSEException | RuntimeException e) {
            return false;
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof VerificationKey key && identity.equals(key.identity);
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
