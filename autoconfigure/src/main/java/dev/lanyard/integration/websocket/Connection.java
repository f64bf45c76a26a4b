package dev.lanyard.integration.websocket;

import dev.lanyard.authentication.UserAuthentication;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;

/** Who is at the other end of one WebSocket. It is kept in the attributes of the WebSocket session. */
final class Connection {
    private static final String ATTRIBUTE = Connection.class.getName();

    private final AtomicBoolean ended = new AtomicBoolean();
    private volatile @Nullable Authentication user;
    private volatile long connectDeadline = Long.MAX_VALUE;

    Connection(@Nullable Authentication user) {
        this.user = user;
    }

    static @Nullable Connection in(@Nullable Map<String, Object> attributes) {
        return attributes != null && attributes.get(ATTRIBUTE) instanceof Connection known ? known : null;
    }

    void putIn(Map<String, Object> attributes) {
        attributes.put(ATTRIBUTE, this);
    }

    @Nullable
    Authentication user() {
        return user;
    }

    void expectConnectBy(long deadline) {
        connectDeadline = deadline;
    }

    void connectedAs(@Nullable Authentication connected) {
        user = connected;
        connectDeadline = Long.MAX_VALUE;
    }

    /** Whether anything can happen that would close it. */
    boolean needsWatching() {
        return user instanceof UserAuthentication || connectDeadline != Long.MAX_VALUE;
    }

    boolean isOverdue(long now) {
        return now >= connectDeadline;
    }

    /** Returns false if it had ended already. */
    boolean end() {
        return ended.compareAndSet(false, true);
    }

    /** A client may go on sending while the socket closes. */
    boolean hasEnded() {
        return ended.get();
    }
}
