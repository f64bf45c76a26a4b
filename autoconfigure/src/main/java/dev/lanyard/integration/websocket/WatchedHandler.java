package dev.lanyard.integration.websocket;

import org.springframework.web.socket.CloseStatus;
import org.springframework.web.socket.WebSocketHandler;
import org.springframework.web.socket.WebSocketMessage;
import org.springframework.web.socket.WebSocketSession;
import org.springframework.web.socket.handler.WebSocketHandlerDecorator;

/** Has a handler's connections watched, and keeps from it the messages of those that have ended. */
final class WatchedHandler extends WebSocketHandlerDecorator {
    private final OpenConnections connections;

    WatchedHandler(WebSocketHandler delegate, OpenConnections connections) {
        super(delegate);
        this.connections = connections;
    }

    @Override
    public void afterConnectionEstablished(WebSocketSession session) throws Exception {
        Connection connection = Connection.in(session.getAttributes());
        if (connection != null && connection.needsWatching()) {
            connections.add(connection, session);
        }
        super.afterConnectionEstablished(session);
    }

    @Override
    public void handleMessage(WebSocketSession session, WebSocketMessage<?> message) throws Exception {
        Connection connection = Connection.in(session.getAttributes());
        if (connection == null || connections.admits(connection, session)) {
            super.handleMessage(session, message);
        }
    }

    @Override
    public void afterConnectionClosed(WebSocketSession session, CloseStatus status) throws Exception {
        Connection connection = Connection.in(session.getAttributes());
        if (connection != null) {
            connections.remove(connection);
        }
        super.afterConnectionClosed(session, status);
    }
}
