package dev.lanyard.store;

import java.time.Clock;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The revocations in this process. None is forgotten before it expires. There may be millions, so they are packed into
 * buckets, which take a quarter of the memory of a map.
 */
public final class RevocationList {

    /** The cutoff of a key that was not revoked. */
    public static final long NONE = Long.MIN_VALUE;

    private static final int BUCKETS = 1 << 16;
    private static final long SWEEP_MILLIS = 60_000;

    private final AtomicReferenceArray<RevocationBucket> buckets = new AtomicReferenceArray<>(BUCKETS);
    private final AtomicInteger size = new AtomicInteger();
    private final Clock clock;
    private volatile long nextSweep;

    RevocationList(Clock clock) {
        this.clock = clock;
        IntStream.range(0, BUCKETS).forEach(i -> buckets.set(i, RevocationBucket.EMPTY));
    }

    public boolean isEmpty() {
        return size() == 0;
    }

    /** Includes expired entries that no write has cleared out yet. */
    public int size() {
        return size.get();
    }

    /** Whether so many entries are in force. */
    public boolean holdsAtLeast(long count) {
        long now = clock.millis();
        if (size() >= count && now >= nextSweep) {
            nextSweep = now + SWEEP_MILLIS;
            IntStream.range(0, BUCKETS).forEach(i -> update(i, bucket -> bucket.with(null, now)));
        }
        return size() >= count;
    }

    public long cutoff(String key) {
        Revocation entry = buckets.get(indexOf(key)).find(key);
        return entry == null || entry.expiresAt() <= clock.millis() ? NONE : entry.cutoff();
    }

    /** When a key's entry goes; {@link #NONE} without one. */
    public long expiry(String key) {
        Revocation entry = buckets.get(indexOf(key)).find(key);
        return entry == null ? NONE : entry.expiresAt();
    }

    public boolean contains(String key) {
        return cutoff(key) != NONE;
    }

    /** Returns whether the key was new. */
    public boolean add(Revocation revocation) {
        long now = clock.millis();
        Revocation old = update(indexOf(revocation.key()), bucket -> bucket.with(revocation, now))
                .find(revocation.key());
        return old == null || old.expiresAt() <= now;
    }

    /** All entries so far, unpacked only as they are read. */
    public Stream<Revocation> snapshot() {
        return IntStream.range(0, BUCKETS).mapToObj(buckets::get).toList().stream()
                .flatMap(RevocationBucket::entries);
    }

    /** Returns the bucket that was replaced. */
    private RevocationBucket update(int index, UnaryOperator<RevocationBucket> change) {
        while (true) {
            RevocationBucket old = buckets.get(index);
            RevocationBucket next = change.apply(old);
            if (buckets.compareAndSet(index, old, next)) {
                size.addAndGet(next.size() - old.size());
                return old;
            }
        }
    }

    private static int indexOf(String key) {
        return key.hashCode() & (BUCKETS - 1);
    }
}
