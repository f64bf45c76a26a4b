package dev.lanyard.integration.websocket;

import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.error.Reason;
import dev.lanyard.support.DaemonThreads;
import java.io.IOException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.web.socket.CloseStatus;
import org.springframework.web.socket.WebSocketSession;

/** Closes the WebSockets whose users may no longer have them. Its timer runs only while there are any to watch. */
final class OpenConnections implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(OpenConnections.class);
    private static final long SWEEP_MILLIS = 1_000;
    private static final long VETO_MILLIS = 30_000;
    // Asking for vetoes and closing a stalled socket can both block, which must not hold up the sweep.
    private static final int THREADS = 4;

    private final Map<Connection, WebSocketSession> open = new ConcurrentHashMap<>();
    private final List<Future<?>> timers = new ArrayList<>();
    private final ScheduledThreadPoolExecutor threads = new ScheduledThreadPoolExecutor(
            THREADS, DaemonThreads.named("lanyard-websocket-"), new ThreadPoolExecutor.DiscardPolicy());
    private final Clock clock;
    private final boolean closeOnExpiry;
    private volatile long vetoesAskedAt;

    OpenConnections(Clock clock, boolean closeOnExpiry) {
        this.clock = clock;
        this.closeOnExpiry = closeOnExpiry;
        threads.setKeepAliveTime(1, TimeUnit.MINUTES);
        threads.allowCoreThreadTimeOut(true);
        threads.setRemoveOnCancelPolicy(true);
    }

    synchronized void add(Connection connection, WebSocketSession session) {
        open.put(connection, session);
        if (timers.isEmpty()) {
            vetoesAskedAt = clock.millis();
            for (Runnable task : List.<Runnable>of(this::sweep, this::askForVetoes)) {
                timers.add(threads.scheduleWithFixedDelay(task, SWEEP_MILLIS, SWEEP_MILLIS, TimeUnit.MILLISECONDS));
            }
        }
    }

    synchronized void remove(Connection connection) {
        open.remove(connection);
        if (open.isEmpty()) {
            timers.forEach(timer -> timer.cancel(false));
            timers.clear();
        }
    }

    /** Whether the connection may go on. If not, it is being closed. */
    boolean admits(Connection connection, WebSocketSession session) {
        String code = connection.hasEnded() ? null : whyEnded(connection);
        if (code != null) {
            end(connection, session, CloseStatus.POLICY_VIOLATION.withReason(code));
        }
        return !connection.hasEnded();
    }

    private @Nullable String whyEnded(Connection connection) {
        long now = clock.millis();
        if (connection.isOverdue(now)) {
            return Reason.TOKEN_MISSING.code();
        } else if (!(connection.user() instanceof UserAuthentication user)) {
            return null;
        } else if (user.hasEnded()) {
            return Reason.TOKEN_REVOKED.code();
        } else {
            return closeOnExpiry && now >= user.expiresAt() ? Reason.TOKEN_EXPIRED.code() : null;
        }
    }

    void end(Connection connection, WebSocketSession session, CloseStatus status) {
        if (connection.end()) {
            log.debug("Closing a WebSocket: {}", status.getReason());
            threads.execute(() -> {
                try {
                    session.close(status);
                } catch (IOException | RuntimeException e) {
                    log.debug("A WebSocket did not close cleanly", e);
                } finally {
                    remove(connection);
                }
            });
        }
    }

    private void sweep() {
        open.forEach((connection, session) -> survive(() -> {
            if (session.isOpen()) {
                admits(connection, session);
            } else {
                remove(connection);
            }
        }));
    }

    private void askForVetoes() {
        if (clock.millis() - vetoesAskedAt < VETO_MILLIS) {
            return;
        }
        vetoesAskedAt = clock.millis();
        open.forEach((connection, session) -> survive(() -> {
            if (connection.user() instanceof UserAuthentication user && user.isVetoed()) {
                end(connection, session, CloseStatus.POLICY_VIOLATION.withReason(Reason.TOKEN_REVOKED.code()));
            }
        }));
    }

    // A timer whose task throws never runs again.
    private static void survive(Runnable check) {
        try {
            check.run();
        } catch (RuntimeException e) {
            log.warn("Could not check the user of an open WebSocket, and will try again", e);
        }
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }
}
