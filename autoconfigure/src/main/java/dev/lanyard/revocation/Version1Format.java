package dev.lanyard.revocation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.lanyard.AuthInfo;
import dev.lanyard.store.Revocation;
import dev.lanyard.store.RevocationList;
import dev.lanyard.support.Hashes;
import dev.lanyard.token.VerifiedToken;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Reads what Lanyard 1.0 stored and later releases no longer write: its {@code NAME_s} cookie, the owner that it hid in
 * the refresh cookie's IV, and two kinds of revocation entry. Everything else is stored as it was.
 */
public final class Version1Format {

    private static final Pattern NOTE =
            Pattern.compile("(1(?:\\.-?[0-9a-z]{1,13}){4}\\.[\\w-]{22}\\.[\\w-]{0,30})\\.([\\w-]{0,22})");
    private static final int RADIX = 36;
    private static final int MAC_BYTES = 16;
    private static final int IV_PART_BYTES = 4;

    private final List<byte[]> keys;
    private final RevocationList list;

    public Version1Format(List<String> cookieSecrets, RevocationList list) {
        this.keys = cookieSecrets.stream()
                .map(secret -> Hashes.hmac(Hashes.sha256(secret), "lanyard cookie authentication"))
                .toList();
        this.list = list;
    }

    /** Null unless the text is about this access cookie and, where there is a secret, was written for this token. */
    public @Nullable Note readNote(String text, @Nullable String accessCookie, VerifiedToken token) {
        Matcher note = NOTE.matcher(text);
        if (!note.matches()
                || !(keys.isEmpty()
                        || keys.stream()
                                .anyMatch(key -> Hashes.same(
                                        Hashes.encode(Arrays.copyOf(
                                                Hashes.hmac(key, "note", note.group(1), token.id()), MAC_BYTES)),
                                        note.group(2))))) {
            return null;
        }
        String[] fields = text.split("\\.", -1);
        CRC32C checksum = new CRC32C();
        checksum.update(requireNonNullElse(accessCookie, "").getBytes(UTF_8));
        try {
            long start = Long.parseLong(fields[4], RADIX);
            // The provider's logouts go by its own clock, which may be behind the one that this start is on.
            long providerStart = Math.max(
                    Math.min(start, token.issuedAt() + 999),
                    list.cutoff(RevocationKeys.ofIssue(token.issuer(), token.id())));
            return Long.parseLong(fields[1], RADIX) != checksum.getValue()
                    ? null
                    : new Note(
                            new SessionIdentity(fields[5], token.id(), fields[6], start, providerStart, providerStart),
                            Long.parseLong(fields[2], RADIX),
                            Long.parseLong(fields[3], RADIX));
        } catch (NumberFormatException e) {
            return null;
        }
    }

    /** Whether 1.0 sealed this cookie as a refresh token. */
    public boolean isRefreshCookie(String cookie, String text) {
        return hasInIv(cookie, 0, "refresh", text);
    }

    /** Whether 1.0 sealed this refresh cookie for another user than the token's. */
    public boolean isAnotherUsers(String cookie, String text, VerifiedToken token) {
        AuthInfo user = token.user();
        return isRefreshCookie(cookie, text)
                && !hasInIv(
                        cookie,
                        1,
                        "user",
                        text,
                        user.issuer().iss(),
                        String.valueOf(user.claims().get("sub")));
    }

    /** Whether 1.0 sealed this refresh cookie beside this very token. */
    public boolean isSealedBeside(String cookie, String text, VerifiedToken token) {
        return isRefreshCookie(cookie, text)
                && !isAnotherUsers(cookie, text, token)
                && hasInIv(cookie, 2, "identity", text, token.id());
    }

    private boolean hasInIv(String cookie, int part, String... values) {
        return keys.stream()
                .anyMatch(key -> MessageDigest.isEqual(
                        Arrays.copyOfRange(
                                Base64.getUrlDecoder().decode(cookie),
                                part * IV_PART_BYTES,
                                (part + 1) * IV_PART_BYTES),
                        Arrays.copyOf(Hashes.hmac(key, values), IV_PART_BYTES)));
    }

    /** The cutoff for a whole issuer, which 1.0 made when its list was full. */
    static long issuerCutoff(RevocationList list, VerifiedToken token) {
        return list.cutoff(token.issuer().fingerprint().substring(0, Revocation.SCOPE_LENGTH));
    }

    /** Whether 1.0 ended a token of this user, and the session cannot prove that it had another. */
    static boolean coversUnproven(RevocationList list, VerifiedToken token, SessionIdentity session) {
        return session.startedAt() == SessionIdentity.UNPROVEN
                && list.contains(RevocationKeys.key(
                        token.issuer(),
                        "doubt",
                        String.valueOf(token.user().claims().get("sub"))));
    }

    /** What a {@code NAME_s} cookie of version 1 says. Times are epoch milliseconds. */
    public record Note(SessionIdentity identity, long accessExpiresAt, long carriedUntil) {}
}
