package dev.lanyard.revocation;

import dev.lanyard.issuer.Issuer;
import dev.lanyard.store.Revocation;
import dev.lanyard.store.SharedStore;
import dev.lanyard.support.Hashes;
import dev.lanyard.support.LogText;
import dev.lanyard.support.ThrottledLog;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;

/**
 * Each user's share of the revocation list. What a user has used is one more entry, so all instances see it: a time
 * that each addition moves ahead, and by which the share is whole again (the generic cell rate algorithm).
 */
final class RevocationQuota {

    // Honest clients spend single-use tokens far more often than they log out.
    private static final int SINGLE_USE_FACTOR = 10;

    private final List<ReentrantLock> turns =
            Stream.generate(ReentrantLock::new).limit(256).toList();
    private final SharedStore store;
    private final RevocationProperties limits;
    private final Clock clock;
    private final ThrottledLog log;

    RevocationQuota(SharedStore store, RevocationProperties limits, Clock clock) {
        this.store = store;
        this.limits = limits;
        this.clock = clock;
        this.log = new ThrottledLog(RevocationQuota.class, clock);
    }

    /** For entries that the user's cutoff can replace. */
    boolean takeForLogout(Issuer issuer, String subject, int entries, long lifetime) {
        return hasRoom(limits.maxEntries())
                && take(subject, entries, share(limits.maxPerUser()), periodFor(lifetime))
                && takeForTenant(issuer, "entries", entries, lifetime);
    }

    /** A tenant's provider can invent users. So once the list is half full, each run-time issuer has a hundredth of it. */
    boolean takeForTenant(Issuer issuer, String purpose, int entries, long lifetime) {
        boolean taken = !issuer.provenance().isRunTime()
                || !store.revocations().holdsAtLeast(limits.maxEntries() / 2)
                || take(
                        RevocationKeys.key(issuer, "tenant", purpose),
                        entries,
                        Math.max(1, limits.maxEntries() / 100),
                        periodFor(lifetime));
        if (!taken) {
            warnOfShare(issuer, purpose);
        }
        return taken;
    }

    /** Entries that outlast the retention have a share of their own, which comes back as slowly as they go. */
    long periodFor(long lifetime) {
        long retention = limits.retention().toMillis();
        return lifetime > 2 * retention ? Math.max(retention, RevocationService.FOR_GOOD) : retention;
    }

    /** Entries that name no user share an eighth of the list for each issuer and purpose, so that they leave the users theirs. */
    boolean takeForNobody(Issuer issuer, String purpose, int entries) {
        boolean taken = hasReserve()
                && take(
                        RevocationKeys.key(issuer, "nobody", purpose),
                        entries,
                        Math.max(1, limits.maxEntries() / 8),
                        limits.retention().toMillis());
        if (!taken) {
            warnOfShare(issuer, purpose);
        }
        return taken;
    }

    private void warnOfShare(Issuer issuer, String purpose) {
        log.warn(() -> LogText.of(issuer.iss()) + " has used up its share of the revocation list for " + purpose
                + ". Raise lanyard.revocation.max-entries.");
    }

    /** For one entry that nothing can replace, and that is kept so long. */
    boolean takeForSingleUse(Issuer issuer, String subject, long lifetime) {
        return hasReserve()
                && take(subject, 1, share((long) SINGLE_USE_FACTOR * limits.maxPerUser()), lifetime)
                && takeForTenant(issuer, "single-use tokens", 1, lifetime);
    }

    /** Entries that no user's cutoff can replace may fill the list a second time. */
    boolean hasReserve() {
        return hasRoom(2L * limits.maxEntries());
    }

    private boolean hasRoom(long limit) {
        boolean full = store.revocations().holdsAtLeast(limit);
        if (full) {
            log.warn(
                    () ->
                            "The revocation list is full, so a logout ends all of that user's sessions. Raise lanyard.revocation.max-entries.");
        }
        return !full;
    }

    private long share(long most) {
        return Math.max(1, Math.min(most, limits.maxEntries() / 10));
    }

    private boolean take(String subject, int entries, long share, long period) {
        String key = subject.substring(0, Revocation.SCOPE_LENGTH) + Hashes.id("quota", subject, share + "/" + period);
        Lock turn = turns.get(Math.floorMod(key.hashCode(), turns.size()));
        turn.lock();
        try {
            long now = clock.millis();
            long wholeAt = Math.max(now, store.revocations().cutoff(key)) + entries * Math.max(1, period / share);
            if (wholeAt > now + period) {
                return false;
            }
            store.revoke(new Revocation(key, wholeAt, wholeAt));
            return true;
        } finally {
            turn.unlock();
        }
    }
}
