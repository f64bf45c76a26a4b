package dev.lanyard.integration.websocket;

import static java.util.Objects.requireNonNull;

import dev.lanyard.authentication.AuthenticationFactory;
import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.support.Telemetry;
import java.io.IOException;
import java.security.Principal;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.security.authentication.AuthenticationManager;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.oauth2.server.resource.authentication.BearerTokenAuthenticationToken;
import org.springframework.web.socket.CloseStatus;
import org.springframework.web.socket.TextMessage;
import org.springframework.web.socket.WebSocketHandler;
import org.springframework.web.socket.WebSocketMessage;
import org.springframework.web.socket.WebSocketSession;
import org.springframework.web.socket.handler.WebSocketHandlerDecorator;
import org.springframework.web.socket.handler.WebSocketSessionDecorator;
import org.springframework.web.socket.messaging.StompSubProtocolHandler;

/**
 * Authenticates a STOMP connection by its CONNECT frame. Until then neither Spring nor the application hears of the
 * connection, so no frame can slip past, whatever the order of their interceptors and threads.
 */
final class ConnectGate extends WebSocketHandlerDecorator {
    private static final Logger log = LoggerFactory.getLogger(ConnectGate.class);
    private static final String ATTRIBUTE = ConnectGate.class.getName();

    private final OpenConnections connections;
    private final Telemetry telemetry;

    ConnectGate(WebSocketHandler delegate, OpenConnections connections, Telemetry telemetry) {
        super(delegate);
        this.connections = connections;
        this.telemetry = telemetry;
    }

    /** Makes the connection of a handshake wait for its CONNECT frame. */
    static void hold(
            Map<String, Object> attributes, Connection connection, AuthenticationManager manager, boolean needsUser) {
        attributes.put(ATTRIBUTE, new Held(connection, manager, needsUser));
    }

    private static @Nullable Held held(WebSocketSession session) {
        return (Held) session.getAttributes().get(ATTRIBUTE);
    }

    @Override
    public void afterConnectionEstablished(WebSocketSession session) throws Exception {
        if (held(session) == null) {
            super.afterConnectionEstablished(session);
        } else {
            // As Spring does for STOMP. A container's own limit is too small for a long token.
            session.setTextMessageSizeLimit(Math.max(
                    session.getTextMessageSizeLimit(), StompSubProtocolHandler.MINIMUM_WEBSOCKET_MESSAGE_SIZE));
        }
    }

    @Override
    public void handleMessage(WebSocketSession session, WebSocketMessage<?> message) throws Exception {
        Held held = held(session);
        if (held == null || held.stage.get() == Stage.OPEN) {
            super.handleMessage(held == null ? session : held.shown(session), message);
            return;
        }
        // SockJS delivers a connection's messages on as many threads as the client makes requests.
        held.lock.lock();
        try {
            if (held.stage.get() == Stage.OPEN) {
                super.handleMessage(held.shown(session), message);
            } else if (held.stage.get() == Stage.WAITING
                    && !held.connection.hasEnded()
                    && admits(held, session, message)) {
                open(held, held.shown(session));
            }
        } finally {
            held.lock.unlock();
        }
    }

    private boolean admits(Held held, WebSocketSession session, WebSocketMessage<?> message) throws IOException {
        try {
            if (!held.frame.append(message)) {
                return false;
            }
            String token = held.frame.takeToken();
            Authentication user = token == null ? held.connection.user() : authenticate(token, held);
            if (user == null && held.needsUser) {
                throw new Refusal(Reason.TOKEN_MISSING);
            }
            held.tokenUser = token == null ? null : user;
            connections.connected(held.connection, user);
            return !held.connection.hasEnded();
        } catch (AuthenticationException failure) {
            refuse(Refusal.of(failure), held.connection, session);
            return false;
        } catch (RuntimeException failure) {
            // The token has left the frame, which must not be judged again without it.
            connections.end(held.connection, session, CloseStatus.SERVER_ERROR);
            throw failure;
        }
    }

    private Authentication authenticate(String token, Held held) {
        boolean hadUser = held.connection.user() != null;
        if (!hadUser && held.connection.isOverHttp()) {
            // Its later requests would prove nothing but that they know the session's id.
            throw Refusal.invalid("Over SockJS's HTTP transports, the requests themselves must carry the user.");
        }
        Authentication result = held.manager.authenticate(new BearerTokenAuthenticationToken(token));
        if (!UserAuthentication.isUser(result)) {
            throw new Refusal(Reason.CREDENTIALS_INVALID);
        } else if (hadUser && !held.connection.wasOpenedBy(result)) {
            // The application may have kept things about the handshake's user in the session's attributes.
            throw Refusal.invalid("Another user opened this connection.");
        }
        telemetry.authentication(
                result instanceof UserAuthentication ours ? ours.issuer() : AuthenticationFactory.APPLICATION,
                Telemetry.SUCCESS);
        return requireNonNull(result);
    }

    private void refuse(Refusal refusal, Connection connection, WebSocketSession session) throws IOException {
        String code = refusal.reason().code();
        telemetry.authentication(refusal.issuer(), code);
        log.debug("Refused: STOMP CONNECT issuer={} code={}: {}", refusal.issuer(), code, refusal.diagnosis());
        CloseStatus status = refusal.isUnjudged() ? CloseStatus.SERVICE_OVERLOAD : CloseStatus.POLICY_VIOLATION;
        try {
            session.sendMessage(new TextMessage(
                    "ERROR\nmessage:" + code + "\ncontent-type:text/plain\n\n" + refusal.detail() + "\0"));
        } finally {
            connections.end(connection, session, status.withReason(code));
        }
    }

    private void open(Held held, WebSocketSession session) throws Exception {
        super.afterConnectionEstablished(session);
        if (held.stage.compareAndSet(Stage.WAITING, Stage.CONNECTING)) {
            super.handleMessage(session, held.frame.drain());
            held.stage.compareAndSet(Stage.CONNECTING, Stage.OPEN);
        } else {
            super.afterConnectionClosed(session, CloseStatus.NO_CLOSE_FRAME);
        }
    }

    @Override
    public void handleTransportError(WebSocketSession session, Throwable error) throws Exception {
        Held held = held(session);
        if (held == null || requireNonNull(held.stage.get()).isKnownInside()) {
            super.handleTransportError(held == null ? session : held.shown(session), error);
        }
    }

    @Override
    public void afterConnectionClosed(WebSocketSession session, CloseStatus status) throws Exception {
        Held held = held(session);
        if (held == null || held.stage.getAndSet(Stage.CLOSED).isKnownInside()) {
            super.afterConnectionClosed(held == null ? session : held.shown(session), status);
        }
    }

    /** How far a connection has come. */
    private enum Stage {
        WAITING,
        CONNECTING,
        OPEN,
        CLOSED;

        boolean isKnownInside() {
            return this == CONNECTING || this == OPEN;
        }
    }

    /** One connection at the gate. */
    private static final class Held {
        final Lock lock = new ReentrantLock();
        final AtomicReference<Stage> stage = new AtomicReference<>(Stage.WAITING);
        final ConnectFrame frame = new ConnectFrame();
        final Connection connection;
        final AuthenticationManager manager;
        final boolean needsUser;
        volatile @Nullable Authentication tokenUser;
        private volatile @Nullable WebSocketSession shown;

        Held(Connection connection, AuthenticationManager manager, boolean needsUser) {
            this.connection = connection;
            this.manager = manager;
            this.needsUser = needsUser;
        }

        /** The same object every time, since handlers keep sessions in sets. */
        WebSocketSession shown(WebSocketSession session) {
            WebSocketSession known = shown;
            if (known == null) {
                Authentication user = tokenUser;
                known = user == null ? session : new SessionOfUser(session, user);
                shown = known;
            }
            return known;
        }
    }

    /** Spring takes the user of every STOMP message from here. */
    private static final class SessionOfUser extends WebSocketSessionDecorator {
        private final Principal user;

        SessionOfUser(WebSocketSession session, Principal user) {
            super(session);
            this.user = user;
        }

        @Override
        public Principal getPrincipal() {
            return user;
        }
    }
}
