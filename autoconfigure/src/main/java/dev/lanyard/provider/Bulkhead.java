package dev.lanyard.provider;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Bounds the request threads that wait on one thing, so that it cannot take them all when it hangs. */
public final class Bulkhead {
    private final String whenFull;

    private final Semaphore places;
    private final long patienceMillis;
    // A burst at a healthy provider queues briefly. Once queueing has proved useless, nobody queues.
    private volatile boolean congested;

    /** {@code whenFull} is the message of the {@link ProviderFault} for a caller who gets no place in time. */
    public Bulkhead(int places, Duration patience, String whenFull) {
        this.places = new Semaphore(places);
        this.patienceMillis = patience.toMillis();
        this.whenFull = whenFull;
    }

    public <T> T run(Supplier<T> waiting) {
        enter();
        try {
            T result = waiting.get();
            congested = false;
            return result;
        } finally {
            places.release();
        }
    }

    private void enter() {
        try {
            if (places.tryAcquire(congested ? 0 : patienceMillis, TimeUnit.MILLISECONDS)) {
                return;
            }
            congested = true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        throw new ProviderFault(whenFull);
    }
}
