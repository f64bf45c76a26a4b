package dev.lanyard.integration.websocket;

import static java.util.Objects.requireNonNull;

import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.error.Reason;
import dev.lanyard.support.DaemonThreads;
import java.io.IOException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.LinkedHashMap;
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
import org.springframework.security.core.Authentication;
import org.springframework.web.socket.CloseStatus;
import org.springframework.web.socket.WebSocketSession;

/** Closes the WebSockets whose users may no longer have them. Its timer runs only while there are any to watch. */
final class OpenConnections implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(OpenConnections.class);
    private static final long SWEEP_MILLIS = 1_000;
    private static final long VETO_MILLIS = 30_000;
    private static final int CLOSING_THREADS = 64;
    static final int MAX_STRANGERS = 1_000;

    private final Map<Connection, WebSocketSession> open = new ConcurrentHashMap<>();
    private final List<Future<?>> timers = new ArrayList<>();
    // The oldest first.
    private final Map<Connection, WebSocketSession> strangers = new LinkedHashMap<>();
    // Asking for vetoes and closing a stalled socket can both block, which must not hold up the sweep.
    private final ScheduledThreadPoolExecutor sweeping = threads("sweep", 1);
    private final ScheduledThreadPoolExecutor asking = threads("veto", 1);
    private final ScheduledThreadPoolExecutor closing = threads("close", CLOSING_THREADS);
    private final Clock clock;
    private final boolean closeOnExpiry;
    private volatile long vetoesAskedAt;

    OpenConnections(Clock clock, boolean closeOnExpiry) {
        this.clock = clock;
        this.closeOnExpiry = closeOnExpiry;
    }

    private static ScheduledThreadPoolExecutor threads(String job, int count) {
        ScheduledThreadPoolExecutor threads = new ScheduledThreadPoolExecutor(
                count, DaemonThreads.named("lanyard-websocket-" + job + "-"), new ThreadPoolExecutor.DiscardPolicy());
        threads.setKeepAliveTime(1, TimeUnit.MINUTES);
        threads.allowCoreThreadTimeOut(true);
        threads.setRemoveOnCancelPolicy(true);
        return threads;
    }

    /** Does nothing for a connection that nothing could end. */
    synchronized void watch(Connection connection) {
        WebSocketSession session = connection.session();
        if (session == null || !connection.needsWatching()) {
            return;
        }
        open.put(connection, session);
        if (connection.isStranger()) {
            strangers.put(connection, session);
        }
        if (strangers.size() > MAX_STRANGERS) {
            // Real clients send CONNECT at once. To refuse the newest would let idle sockets lock them out.
            Connection oldest = strangers.keySet().iterator().next();
            end(oldest, requireNonNull(strangers.remove(oldest)), CloseStatus.SERVICE_OVERLOAD);
        }
        if (timers.isEmpty()) {
            vetoesAskedAt = clock.millis();
            timers.add(sweeping.scheduleWithFixedDelay(this::sweep, SWEEP_MILLIS, SWEEP_MILLIS, TimeUnit.MILLISECONDS));
            timers.add(asking.scheduleWithFixedDelay(
                    this::askForVetoes, SWEEP_MILLIS, SWEEP_MILLIS, TimeUnit.MILLISECONDS));
        }
    }

    synchronized void connected(Connection connection, @Nullable Authentication user) {
        connection.connectedAs(user);
        strangers.remove(connection);
    }

    synchronized void remove(Connection connection) {
        strangers.remove(connection);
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
        }
        for (UserAuthentication user : connection.watchedUsers()) {
            if (user.hasEnded()) {
                return Reason.TOKEN_REVOKED.code();
            } else if (closeOnExpiry && now >= user.expiresAt()) {
                return Reason.TOKEN_EXPIRED.code();
            }
        }
        return null;
    }

    void end(Connection connection, WebSocketSession session, CloseStatus status) {
        if (connection.end()) {
            log.debug("Closing a WebSocket: {}", status.getReason());
            closing.execute(() -> {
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
            if (connection.watchedUsers().stream().anyMatch(UserAuthentication::isVetoed)) {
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
        List.of(sweeping, asking, closing).forEach(ScheduledThreadPoolExecutor::shutdownNow);
    }
}
