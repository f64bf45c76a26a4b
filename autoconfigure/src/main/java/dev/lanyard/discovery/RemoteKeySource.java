package dev.lanyard.discovery;

import static java.util.Objects.requireNonNull;

import dev.lanyard.key.VerificationKey;
import dev.lanyard.provider.ProviderClient;
import dev.lanyard.provider.ProviderContext;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.provider.ProviderHttp;
import dev.lanyard.provider.ProviderProperties;
import dev.lanyard.support.LogText;
import dev.lanyard.support.SingleFlight;
import java.time.Clock;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Keys that load on demand, one fetch at a time, and refresh in the background. Nimbus's JWKSourceBuilder does much of
 * this, but can neither bound its waiters nor take a clock.
 */
final class RemoteKeySource implements KeySource {

    private final KeyLoader loader;
    private final ProviderClient client;
    private final ProviderProperties limits;
    private final ProviderHttp http;
    private final Clock clock;
    private final ReentrantLock lock = new ReentrantLock();

    private volatile @Nullable Loaded loaded;
    private volatile @Nullable Failure failure;
    private volatile @Nullable CompletableFuture<Snapshot> fetching;
    private long nextUnknownKeyFetch = Long.MIN_VALUE;

    RemoteKeySource(KeyLoader loader, ProviderClient client) {
        ProviderContext context = client.context();
        this.loader = loader;
        this.client = client;
        this.limits = context.limits();
        this.http = context.http();
        this.clock = context.clock();
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // A background fetch records its own failure.
    public Snapshot current() {
        Loaded last = loaded;
        long age = last == null ? Long.MAX_VALUE : clock.millis() - last.at();
        if (last == null || age >= limits.maxStale().toMillis()) {
            return await(fetch(last));
        }
        if (age >= limits.refreshInterval().toMillis()
                && fetching == null
                && recentFailure() == null
                && !http.isBusy()) {
            fetch(last);
        }
        return last.snapshot();
    }

    @Override
    public @Nullable Snapshot known() {
        Loaded last = loaded;
        return last == null ? null : last.snapshot();
    }

    @Override
    public List<VerificationKey> lookUp(String keyId) {
        return loader.lookUp(keyId);
    }

    @Override
    public void keep(String keyId, VerificationKey key) {
        loader.keep(keyId);
        lock.lock();
        try {
            Loaded last = requireNonNull(loaded);
            Set<VerificationKey> keys = new LinkedHashSet<>(last.snapshot().keys());
            keys.add(key);
            loaded = new Loaded(new Snapshot(keys, last.snapshot().metadata()), last.at());
        } finally {
            lock.unlock();
        }
    }

    @Override
    public Snapshot afterUnknownKey(Snapshot seen) {
        boolean joins = fetching != null;
        Snapshot next = fetchUnknownKey(seen);
        // A fetch that was already running may have been answered before the key was published.
        return joins ? fetchUnknownKey(seen) : next;
    }

    private Snapshot fetchUnknownKey(Snapshot seen) {
        CompletableFuture<Snapshot> answer;
        lock.lock();
        try {
            Loaded last = requireNonNull(loaded);
            if (!last.snapshot().keys().equals(seen.keys())) {
                return last.snapshot();
            }
            // After a failure the key may well exist, so the token stays unjudged until a fetch succeeds.
            if (fetching == null && failure == null) {
                if (clock.millis() < nextUnknownKeyFetch) {
                    return seen;
                }
                nextUnknownKeyFetch =
                        clock.millis() + limits.unknownKeyInterval().toMillis();
            }
            answer = fetch(last);
        } finally {
            lock.unlock();
        }
        return await(answer);
    }

    @Override
    public Snapshot newerThan(long millis) {
        Loaded last = loaded;
        return last != null && last.at() > millis ? last.snapshot() : await(fetch(last));
    }

    @Override
    public State state() {
        Loaded last = loaded;
        Failure failed = failure;
        boolean usable =
                last != null && clock.millis() - last.at() < limits.maxStale().toMillis();
        return new State(
                last != null && usable ? last.snapshot().keys().size() : 0,
                last == null ? null : Instant.ofEpochMilli(last.at()),
                failed == null ? null : failed.fault().getMessage());
    }

    private Snapshot await(CompletableFuture<Snapshot> answer) {
        return answer.isDone() ? SingleFlight.join(answer) : client.waitFor(() -> SingleFlight.join(answer));
    }

    /** Joins the running fetch or starts one, unless something newer than {@code seen} has arrived meanwhile. */
    private CompletableFuture<Snapshot> fetch(@Nullable Loaded seen) {
        lock.lock();
        try {
            Loaded last = loaded;
            Failure failed = recentFailure();
            CompletableFuture<Snapshot> running = fetching;
            if (last != null && !last.equals(seen)) {
                return CompletableFuture.completedFuture(last.snapshot());
            } else if (running != null) {
                return running;
            } else if (failed != null) {
                return CompletableFuture.failedFuture(failed.fault());
            }
            running = http.inBackground(this::load);
            fetching = running;
            return running;
        } finally {
            lock.unlock();
        }
    }

    private Snapshot load() {
        try {
            Snapshot snapshot = loader.load();
            finish(new Loaded(snapshot, clock.millis()), null);
            return snapshot;
        } catch (RuntimeException | Error e) {
            ProviderFault fault = e instanceof ProviderFault known
                    ? known
                    : new ProviderFault("its keys could not be read: " + LogText.of(e));
            client.report(fault);
            finish(loaded, new Failure(fault, clock.millis()));
            throw fault;
        }
    }

    private void finish(@Nullable Loaded result, @Nullable Failure failed) {
        lock.lock();
        try {
            loaded = result;
            failure = failed;
            fetching = null;
        } finally {
            lock.unlock();
        }
    }

    private @Nullable Failure recentFailure() {
        Failure failed = failure;
        return failed != null
                        && clock.millis() - failed.at() < limits.retryInterval().toMillis()
                ? failed
                : null;
    }

    private record Loaded(Snapshot snapshot, long at) {}

    private record Failure(ProviderFault fault, long at) {}
}
