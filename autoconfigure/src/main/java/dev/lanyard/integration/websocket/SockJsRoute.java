package dev.lanyard.integration.websocket;

import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.util.StringUtils;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.socket.CloseStatus;
import org.springframework.web.socket.WebSocketHandler;
import org.springframework.web.socket.WebSocketSession;
import org.springframework.web.socket.handler.WebSocketHandlerDecorator;
import org.springframework.web.socket.sockjs.SockJsService;
import org.springframework.web.socket.sockjs.support.SockJsHttpRequestHandler;

/** Keeps a SockJS session to the user who opened it. Spring compares only names, or else addresses. */
final class SockJsRoute extends SockJsHttpRequestHandler {
    private static final String HTTP_TRANSPORT = SockJsRoute.class.getName() + ".httpTransport";

    private final Map<String, Connection> sessions;
    private final SecurityContextHolderStrategy contexts;

    private SockJsRoute(SockJsService service, Register register, SecurityContextHolderStrategy contexts) {
        super(service, register);
        this.sessions = register.sessions;
        this.contexts = contexts;
    }

    static SockJsRoute of(SockJsService service, WebSocketHandler handler, SecurityContextHolderStrategy contexts) {
        return new SockJsRoute(service, new Register(handler), contexts);
    }

    /** Whether it is one of the two requests that a client makes to use the WebSocket transport. */
    static boolean leadsToWebSocket(HttpServletRequest request) {
        String path = request.getRequestURI();
        return "GET".equals(request.getMethod()) && (path.endsWith("/info") || path.endsWith("/websocket"));
    }

    static boolean isHttpTransport(HttpServletRequest request) {
        return request.getAttribute(HTTP_TRANSPORT) != null;
    }

    @Override
    public void handleRequest(HttpServletRequest request, HttpServletResponse response)
            throws ServletException, IOException {
        // Server, session and transport, split as Spring does.
        String[] path = StringUtils.tokenizeToStringArray(
                (String) request.getAttribute(HandlerMapping.PATH_WITHIN_HANDLER_MAPPING_ATTRIBUTE), "/");
        if (path.length == 3 && !"OPTIONS".equals(request.getMethod())) {
            boolean overHttp = !path[2].equals("websocket");
            Connection known = sessions.get(path[1]);
            // A WebSocket has one request only. A second would take its session over.
            if (known != null
                    && !(overHttp
                            && known.isOverHttp()
                            && known.wasOpenedBy(contexts.getContext().getAuthentication()))) {
                response.setStatus(HttpServletResponse.SC_NOT_FOUND);
                return;
            } else if (overHttp) {
                request.setAttribute(HTTP_TRANSPORT, true);
            }
        }
        super.handleRequest(request, response);
    }

    /** Knows the open sessions by their ids. */
    private static final class Register extends WebSocketHandlerDecorator {
        final Map<String, Connection> sessions = new ConcurrentHashMap<>();

        Register(WebSocketHandler delegate) {
            super(delegate);
        }

        @Override
        public void afterConnectionEstablished(WebSocketSession session) throws Exception {
            Connection connection = Connection.in(session.getAttributes());
            if (connection != null) {
                sessions.put(session.getId(), connection);
            }
            super.afterConnectionEstablished(session);
        }

        @Override
        public void afterConnectionClosed(WebSocketSession session, CloseStatus status) throws Exception {
            sessions.remove(session.getId());
            super.afterConnectionClosed(session, status);
        }
    }
}
