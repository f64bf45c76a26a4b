package dev.lanyard.integration.websocket;

import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.handler.Destination;
import dev.lanyard.request.RequestState;
import dev.lanyard.route.Access;
import dev.lanyard.route.RouteAmendment;
import dev.lanyard.route.RouteRule;
import dev.lanyard.support.Telemetry;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Clock;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.ServerHttpRequest;
import org.springframework.http.server.ServerHttpResponse;
import org.springframework.http.server.ServletServerHttpRequest;
import org.springframework.security.authentication.AuthenticationManagerResolver;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.util.ClassUtils;
import org.springframework.web.socket.WebSocketHandler;
import org.springframework.web.socket.handler.WebSocketHandlerDecorator;
import org.springframework.web.socket.messaging.SubProtocolWebSocketHandler;
import org.springframework.web.socket.server.HandshakeInterceptor;
import org.springframework.web.socket.sockjs.SockJsService;

/**
 * Notes the user of each handshake. The session's principal will not do, since applications choose their own. With
 * {@code connect-token}, it also puts off a STOMP route's demand for a user until the CONNECT frame.
 */
final class Handshakes implements HandshakeInterceptor, RouteAmendment {
    private static final String USER_IS_DUE = Handshakes.class.getName() + ".userIsDue";
    private static final long CONNECT_MILLIS = 10_000;
    private static final boolean HAS_STOMP =
            ClassUtils.isPresent("org.springframework.messaging.Message", Handshakes.class.getClassLoader());

    private final Set<Object> gatedRoutes = ConcurrentHashMap.newKeySet();
    private final OpenConnections connections;
    private final @Nullable AuthenticationManagerResolver<HttpServletRequest> managers;
    private final SecurityContextHolderStrategy contexts;
    private final Telemetry telemetry;
    private final Clock clock;

    /** Without {@code managers}, a CONNECT frame's token is not read. */
    Handshakes(
            OpenConnections connections,
            @Nullable AuthenticationManagerResolver<HttpServletRequest> managers,
            SecurityContextHolderStrategy contexts,
            Telemetry telemetry,
            Clock clock) {
        this.connections = connections;
        this.managers = managers;
        this.contexts = contexts;
        this.telemetry = telemetry;
        this.clock = clock;
    }

    WebSocketHandler decorate(WebSocketHandler handler) {
        return new WatchedHandler(
                isGated(handler) ? new ConnectGate(handler, connections, telemetry) : handler, connections);
    }

    SockJsRoute sockJsRoute(SockJsService service, WebSocketHandler handler) {
        return SockJsRoute.of(service, decorate(handler), contexts);
    }

    /** Takes note of a route that has both this interceptor and a handler from {@link #decorate}. */
    void installedOn(Object route, WebSocketHandler handler) {
        if (isGated(handler)) {
            gatedRoutes.add(route);
        }
    }

    private boolean isGated(WebSocketHandler handler) {
        WebSocketHandler inner = WebSocketHandlerDecorator.unwrap(handler);
        return managers != null
                && HAS_STOMP
                && inner instanceof SubProtocolWebSocketHandler protocols
                && protocols.getSubProtocols().stream().allMatch(name -> name.endsWith(".stomp"));
    }

    @Override
    public RouteRule amend(RouteRule rule, Destination destination, HttpServletRequest request) {
        if (destination.handler() == null
                || !gatedRoutes.contains(destination.handler())
                || (destination.handler() instanceof SockJsRoute && !SockJsRoute.leadsToWebSocket(request))
                || !rule.effectiveAccess().needsUser()
                || RequestState.of(request) == null) {
            return rule;
        }
        request.setAttribute(USER_IS_DUE, true);
        return new RouteRule(Access.OPTIONAL, rule.via(), rule.secondCredentials(), rule.basis());
    }

    @Override
    public boolean beforeHandshake(
            ServerHttpRequest request,
            ServerHttpResponse response,
            WebSocketHandler handler,
            Map<String, Object> attributes) {
        HttpServletRequest servlet = ((ServletServerHttpRequest) request).getServletRequest();
        Authentication caller = contexts.getContext().getAuthentication();
        Connection connection =
                new Connection(UserAuthentication.isUser(caller) ? caller : null, SockJsRoute.isHttpTransport(servlet));
        connection.putIn(attributes);
        RequestState state = RequestState.of(servlet);
        if (managers != null
                && isGated(handler)
                && (state == null || state.access().readsCredentials())) {
            connection.expectConnectBy(clock.millis() + CONNECT_MILLIS);
            ConnectGate.hold(
                    attributes, connection, managers.resolve(servlet), servlet.getAttribute(USER_IS_DUE) != null);
        }
        return true;
    }

    @Override
    public void afterHandshake(
            ServerHttpRequest request,
            ServerHttpResponse response,
            WebSocketHandler handler,
            @Nullable Exception failure) {}
}
