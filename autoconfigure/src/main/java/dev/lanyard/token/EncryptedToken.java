package dev.lanyard.token;

import com.nimbusds.jose.JWEHeader;
import com.nimbusds.jose.JWEObject;
import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.key.DecryptionKey;
import java.text.ParseException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A JWE. Anybody can encrypt for a public key, so only a signed JWT inside it can count. */
public final class EncryptedToken {
    // Strict, where Nimbus's decoder skips characters that do not belong.
    private static final Pattern COMPACT = Pattern.compile("[\\w-]++={0,2}(\\.[\\w-]*+={0,2}){4}");

    private final JWEObject token;

    private EncryptedToken(JWEObject token) {
        this.token = token;
    }

    static @Nullable EncryptedToken parse(String value) {
        try {
            return COMPACT.matcher(value).matches() ? new EncryptedToken(JWEObject.parse(value)) : null;
        } catch (ParseException | RuntimeException e) {
            return null;
        }
    }

    /** One issuer's key opens no token of another. */
    @Nullable
    SignedToken open(TrustedIssuers issuers) {
        for (Issuer.Decryption decryption : issuers.decryptions()) {
            for (DecryptionKey key : decryption.keys()) {
                String content = key.decrypt(token);
                SignedToken inner = content == null ? null : SignedToken.parse(content);
                Issuer issuer = inner == null ? null : issuers.candidate(inner.iss());
                Issuer.Decryption own = issuer == null ? null : issuer.decryption();
                if (own != null && own.id().equals(decryption.id())) {
                    return inner;
                }
            }
        }
        return null;
    }

    /** Says why a token did not open, from its header and the settings alone; {@code otherwise} if it is no JWE. */
    public static Refusal refusal(String value, TrustedIssuers issuers, String otherwise) {
        EncryptedToken encrypted = parse(value);
        if (encrypted == null) {
            return Refusal.invalid(otherwise);
        }
        JWEHeader header = encrypted.token.getHeader();
        String found =
                "kid " + header.getKeyID() + " with " + header.getAlgorithm() + " and " + header.getEncryptionMethod();
        if (issuers.decryptions().isEmpty()) {
            return Refusal.invalid("It is encrypted, and there is no key here to decrypt it.")
                    .comparing("a signed JWT, or an issuer with a decryptionKey", found);
        } else if (!DecryptionKey.allows(header)) {
            return Refusal.invalid("It is encrypted in a way that is not allowed.")
                    .comparing("RSA-OAEP, ECDH-ES or AES, without zip or crit", found);
        }
        return Refusal.invalid("It is encrypted for another key, or holds no signed JWT of a trusted issuer.")
                .comparing("a signed JWT, encrypted for its issuer's decryptionKey", found);
    }
}
