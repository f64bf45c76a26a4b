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
import org.jspecify.annotations.Nullable;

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
        Share user = new Share(subject, share(limits.maxPerUser()), periodFor(lifetime));
        return hasRoom(limits.maxEntries()) && takeBoth(issuer, "entries", user, entries, lifetime);
    }

    /** A tenant's provider can invent users. So once the list is half full, each run-time issuer has a hundredth of it. */
    boolean takeForTenant(Issuer issuer, String purpose, int entries, long lifetime) {
        return takeBoth(issuer, purpose, null, entries, lifetime);
    }

    // Neither is charged unless both have room: a user's count is an entry too, and one user must not drain a tenant.
    private boolean takeBoth(Issuer issuer, String purpose, @Nullable Share user, int entries, long lifetime) {
        if (!issuer.provenance().isRunTime() || !store.revocations().holdsAtLeast(limits.maxEntries() / 2)) {
            return user == null || take(user, entries);
        }
        Share tenant = new Share(
                RevocationKeys.key(issuer, "tenant", purpose),
                Math.max(1, limits.maxEntries() / 100),
                periodFor(lifetime));
        if (wholeAt(tenant, entries) == null) {
            warnOfShare(issuer, purpose);
            return false;
        }
        return (user == null || take(user.atMost(tenant.size() / 10), entries)) && take(tenant, entries);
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
                        new Share(
                                RevocationKeys.key(issuer, "nobody", purpose),
                                Math.max(1, limits.maxEntries() / 8),
                                limits.retention().toMillis()),
                        entries);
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
        Share user = new Share(subject, share((long) SINGLE_USE_FACTOR * limits.maxPerUser()), lifetime);
        return hasReserve() && takeBoth(issuer, "single-use tokens", user, 1, lifetime);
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

    private boolean take(Share share, int entries) {
        String key = share.key();
        Lock turn = turns.get(Math.floorMod(key.hashCode(), turns.size()));
        turn.lock();
        try {
            Long wholeAt = wholeAt(share, entries);
            if (wholeAt != null) {
                store.revoke(new Revocation(key, wholeAt, wholeAt));
            }
            return wholeAt != null;
        } finally {
            turn.unlock();
        }
    }

    /** When the share would be whole again after so many more entries; null if they do not fit. */
    private @Nullable Long wholeAt(Share share, int entries) {
        long now = clock.millis();
        long wholeAt = Math.max(now, store.revocations().cutoff(share.key()))
                + entries * Math.max(1, share.period() / share.size());
        return wholeAt > now + share.period() ? null : wholeAt;
    }

    /** So many entries for one owner within a period of milliseconds. */
    private record Share(String owner, long size, long period) {
        Share atMost(long most) {
            return new Share(owner, Math.max(1, Math.min(size, most)), period);
        }

        String key() {
            return owner.substring(0, Revocation.SCOPE_LENGTH) + Hashes.id("quota", owner, size + "/" + period);
        }
    }
}
