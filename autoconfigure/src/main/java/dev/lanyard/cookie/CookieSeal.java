package dev.lanyard.cookie;

import dev.lanyard.support.AesGcm;
import dev.lanyard.support.Hashes;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Encrypts and authenticates cookie values with the first key, and opens them with any. Without keys, values pass as they are. */
public final class CookieSeal {

    private final List<AesGcm> keys;

    private CookieSeal(Stream<byte[]> keys) {
        this.keys = keys.map(AesGcm::new).toList();
    }

    /** For the token cookies, with the key that other services use. */
    public static CookieSeal forTokens(List<String> secrets) {
        return new CookieSeal(secrets.stream().map(Hashes::sha256));
    }

    /** With a key of its own, so that no cookie opens in another's place. */
    public static CookieSeal forPurpose(String purpose, List<String> secrets) {
        return new CookieSeal(secrets.stream().map(secret -> Hashes.hmac(Hashes.sha256(secret), purpose)));
    }

    public boolean isOn() {
        return !keys.isEmpty();
    }

    public String seal(String text) {
        return isOn() ? keys.get(0).seal(text) : text;
    }

    /** Null when it does not decrypt. */
    @Nullable
    public String open(String sealed) {
        return isOn()
                ? keys.stream()
                        .map(key -> key.open(sealed))
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse(null)
                : sealed;
    }
}
