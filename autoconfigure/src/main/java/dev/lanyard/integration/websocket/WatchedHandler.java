package dev.lanyard.integration.websocket;

import java.io.IOException;
import org.springframework.web.socket.CloseStatus;
import org.springframework.web.socket.WebSocketHandler;
import org.springframework.web.socket.WebSocketMessage;
import org.springframework.web.socket.WebSocketSession;
import org.springframework.web.socket.handler.WebSocketHandlerDecorator;
import org.springframework.web.socket.handler.WebSocketSessionDecorator;

/** Has a handler's connections watched, and stops the messages of those that have ended. */
final class WatchedHandler extends WebSocketHandlerDecorator {
    private final OpenConnections connections;
    private final boolean isSprings;

    WatchedHandler(WebSocketHandler delegate, OpenConnections connections) {
        super(delegate);
        this.connections = connections;
        this.isSprings = unwrap(delegate).getClass().getName().startsWith("org.springframework.");
    }

    @Override
    public void afterConnectionEstablished(WebSocketSession session) throws Exception {
        Connection connection = Connection.in(session.getAttributes());
        if (connection != null) {
            // An application's handler may cast its session to the container's kind, so it gets the real one.
            connection.establishedAs(isSprings ? new WatchedSession(session, connection, connections) : session);
            connections.watch(connection);
        }
        super.afterConnectionEstablished(shown(session));
    }

    /** The same object every time, since handlers keep sessions in sets. */
    private static WebSocketSession shown(WebSocketSession session) {
        Connection connection = Connection.in(session.getAttributes());
        return connection != null && connection.session() instanceof WatchedSession watched ? watched : session;
    }

    @Override
    public void handleMessage(WebSocketSession session, WebSocketMessage<?> message) throws Exception {
        Connection connection = Connection.in(session.getAttributes());
        if (connection == null || connections.admits(connection, session)) {
            super.handleMessage(shown(session), message);
        }
    }

    @Override
    public void handleTransportError(WebSocketSession session, Throwable error) throws Exception {
        super.handleTransportError(shown(session), error);
    }

    @Override
    public void afterConnectionClosed(WebSocketSession session, CloseStatus status) throws Exception {
        Connection connection = Connection.in(session.getAttributes());
        if (connection != null) {
            connections.remove(connection);
        }
        super.afterConnectionClosed(shown(session), status);
    }

    /** Sends nothing once its connection has ended, however long the closing takes. */
    private static final class WatchedSession extends WebSocketSessionDecorator {
        private final Connection connection;
        private final OpenConnections connections;

        WatchedSession(WebSocketSession session, Connection connection, OpenConnections connections) {
            super(session);
            this.connection = connection;
            this.connections = connections;
        }

        @Override
        public void sendMessage(WebSocketMessage<?> message) throws IOException {
            if (connections.admits(connection, getDelegate())) {
                super.sendMessage(message);
            }
        }
    }
}
