package dev.lanyard.session;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.revocation.SessionIdentity;
import dev.lanyard.support.Hashes;
import dev.lanyard.token.VerifiedToken;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the {@code NAME_s} cookie holds: who the session is, and which tokens we gave it. Times are epoch milliseconds.
 *
 * @param subject names the issuer and the user
 * @param tokenHash of the whole ID token, signature included
 * @param carriedUntil how long the identity holds after a refresh without an ID token; else zero
 */
record SessionRecord(
        SessionIdentity identity,
        String subject,
        String tokenHash,
        String accessHash,
        String refreshHash,
        Session.Times times,
        long accessExpiresAt,
        long carriedUntil) {

    private static final int FIELDS = 13;

    static String hash(@Nullable String token) {
        return token == null ? "" : Hashes.id(token);
    }

    /** A record vouches for a token only while its issuer's keys are the ones that the application trusted then. */
    static String hashOf(VerifiedToken token) {
        return hash(token.value() + token.issuer().keyTerms());
    }

    static @Nullable SessionRecord parse(@Nullable String text) {
        String[] fields = requireNonNullElse(text, "").split("~", -1);
        try {
            long[] times = Stream.of(fields).skip(7).mapToLong(Long::parseLong).toArray();
            // The last two times may be left out.
            boolean whole = fields.length == FIELDS + 2;
            return !whole && fields.length != FIELDS
                    ? null
                    : new SessionRecord(
                            new SessionIdentity(fields[0], fields[1], fields[2], times[0], times[1], times[2]),
                            fields[3],
                            fields[4],
                            fields[5],
                            fields[6],
                            new Session.Times(whole ? times[7] : 0, times[3], times[whole ? 6 : 3]),
                            times[4],
                            times[5]);
        } catch (NumberFormatException e) {
            return null;
        }
    }

    String format() {
        return Stream.of(
                        identity.id(),
                        identity.tokenId(),
                        identity.providerSession(),
                        subject,
                        tokenHash,
                        accessHash,
                        refreshHash,
                        identity.startedAt(),
                        identity.subjectStartedAt(),
                        identity.providerSessionStartedAt(),
                        times.renewedAt(),
                        accessExpiresAt,
                        carriedUntil,
                        times.activeAt(),
                        times.loggedInAt())
                .map(String::valueOf)
                .collect(Collectors.joining("~"));
    }
}
