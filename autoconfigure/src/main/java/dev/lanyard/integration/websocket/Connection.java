package dev.lanyard.integration.websocket;

import dev.lanyard.AuthInfo;
import dev.lanyard.authentication.UserAuthentication;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;
import org.springframework.web.socket.WebSocketSession;

/** Who is at the other end of one WebSocket. It is kept in the attributes of the WebSocket session. */
final class Connection {
    private static final String ATTRIBUTE = Connection.class.getName();

    private final AtomicBoolean ended = new AtomicBoolean();
    private final @Nullable Authentication opener;
    private final boolean overHttp;
    private volatile @Nullable Authentication user;
    private volatile @Nullable UserAuthentication namedByApplication;
    private volatile @Nullable WebSocketSession session;
    private volatile long connectDeadline = Long.MAX_VALUE;

    /** It is {@code overHttp} if it is made of SockJS's HTTP requests. */
    Connection(@Nullable Authentication opener, boolean overHttp) {
        this.opener = opener;
        this.overHttp = overHttp;
        this.user = opener;
    }

    /** Whether this is the handshake's user, or both are nobody. A name is unique only within its issuer. */
    boolean wasOpenedBy(@Nullable Authentication caller) {
        AuthInfo first = UserAuthentication.userOf(opener);
        AuthInfo other = UserAuthentication.userOf(caller);
        if (first == null || other == null) {
            return first == null && other == null;
        }
        return first.username().equals(other.username())
                && first.issuer().iss().equals(other.issuer().iss());
    }

    boolean isOverHttp() {
        return overHttp;
    }

    /** The session as its handler sees it. Null until it is established. */
    @Nullable
    WebSocketSession session() {
        return session;
    }

    void establishedAs(WebSocketSession established) {
        session = established;
    }

    @SuppressWarnings("ReferenceEquality") // An equal user may be of another session.
    void alsoBelongsTo(UserAuthentication named) {
        namedByApplication = named == user ? null : named;
    }

    /** Those with whose sessions it ends. */
    List<UserAuthentication> watchedUsers() {
        UserAuthentication named = namedByApplication;
        if (user instanceof UserAuthentication ours) {
            return named == null ? List.of(ours) : List.of(ours, named);
        }
        return named == null ? List.of() : List.of(named);
    }

    /** Whether it has shown no credentials, and its CONNECT frame is yet to come. */
    boolean isStranger() {
        return user == null && connectDeadline != Long.MAX_VALUE;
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
        return !watchedUsers().isEmpty() || connectDeadline != Long.MAX_VALUE;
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
