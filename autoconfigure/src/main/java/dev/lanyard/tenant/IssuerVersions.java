package dev.lanyard.tenant;

import dev.lanyard.IssuerChanges;
import dev.lanyard.issuer.IssuerLookupProperties;
import dev.lanyard.store.Revocation;
import dev.lanyard.store.SharedStore;
import dev.lanyard.support.Hashes;
import java.time.Clock;
import java.time.Duration;
import org.springframework.util.Assert;

/** Notes when a looked-up issuer last changed. Each note is an entry of the revocation list, which all instances share. */
public final class IssuerVersions implements IssuerChanges {
    private static final Duration MARGIN = Duration.ofHours(1);

    private final SharedStore store;
    private final long keepMillis;
    private final Clock clock;

    public IssuerVersions(SharedStore store, IssuerLookupProperties limits, Clock clock) {
        this.store = store;
        // By then no instance has an answer from before the change.
        this.keepMillis = limits.maxAge().plus(limits.missAge()).plus(MARGIN).toMillis();
        this.clock = clock;
    }

    @Override
    public void changed(String iss) {
        Assert.hasText(iss, "An issuer's iss is needed");
        String key = keyOf(iss);
        long now = clock.millis();
        store.revoke(new Revocation(key, Math.max(now, version(key) + 1), now + keepMillis));
    }

    /** It is stored, so its form must not change. */
    static String keyOf(String iss) {
        return Hashes.id(iss).substring(0, Revocation.SCOPE_LENGTH) + Hashes.id("issuer changed", iss);
    }

    /** Grows with each change. Reading it never leaves the process. */
    long version(String key) {
        return store.revocations().cutoff(key);
    }
}
