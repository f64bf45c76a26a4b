package dev.lanyard.tenant;

import dev.lanyard.support.DaemonThreads;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Has the issuers file read again every second. Without a file it has no thread. */
public final class IssuerFileWatcher implements AutoCloseable {
    private volatile @Nullable ScheduledExecutorService timer;
    private volatile @Nullable IssuerFile file;

    @SuppressWarnings("FutureReturnValueIgnored") // The file reports its own failures.
    public void watch(IssuerFile watched) {
        ScheduledExecutorService started =
                Executors.newSingleThreadScheduledExecutor(DaemonThreads.named("lanyard-issuers-file-"));
        file = watched;
        timer = started;
        started.scheduleWithFixedDelay(this::poll, 1, 1, TimeUnit.SECONDS);
    }

    void poll() {
        IssuerFile watched = file;
        if (watched != null) {
            watched.reload();
        }
    }

    @Override
    public void close() {
        ScheduledExecutorService running = timer;
        if (running != null) {
            running.shutdown();
        }
    }
}
