package dev.lanyard.integration.websocket;

import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.web.servlet.handler.AbstractUrlHandlerMapping;
import org.springframework.web.servlet.handler.SimpleUrlHandlerMapping;
import org.springframework.web.socket.server.HandshakeInterceptor;
import org.springframework.web.socket.server.support.WebSocketHttpRequestHandler;
import org.springframework.web.socket.sockjs.support.SockJsHttpRequestHandler;
import org.springframework.web.socket.sockjs.transport.TransportHandlingSockJsService;

/** Puts Lanyard in front of every mapped WebSocket handler. Only STOMP has a hook for that, so each is mapped anew. */
final class WebSocketRoutes implements BeanPostProcessor {
    private static final Logger log = LoggerFactory.getLogger(WebSocketRoutes.class);

    private final Supplier<Handshakes> handshakes;

    WebSocketRoutes(Supplier<Handshakes> handshakes) {
        this.handshakes = handshakes;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean instanceof AbstractUrlHandlerMapping mapping) {
            IdentityHashMap<Object, Object> replacements = new IdentityHashMap<>();
            routesOf(mapping).forEach((path, route) -> {
                Object replacement = replacements.computeIfAbsent(route, key -> replace(route, path));
                if (!replacement.equals(route)) {
                    mapping.unregisterHandler(path);
                    mapping.registerHandler(path, replacement);
                }
            });
        }
        return bean;
    }

    private static Map<String, Object> routesOf(AbstractUrlHandlerMapping mapping) {
        Map<String, Object> routes = new LinkedHashMap<>(mapping.getHandlerMap());
        if (mapping instanceof SimpleUrlHandlerMapping simple) {
            // The map of handlers lacks those for / and /*.
            simple.getUrlMap()
                    .forEach((path, route) -> routes.putIfAbsent(path.startsWith("/") ? path : "/" + path, route));
        }
        return routes;
    }

    /** A subclass stays as it is, since a copy would lose what it overrides. */
    private Object replace(Object route, String path) {
        if (route.getClass() == WebSocketHttpRequestHandler.class) {
            WebSocketHttpRequestHandler plain = (WebSocketHttpRequestHandler) route;
            WebSocketHttpRequestHandler copy = new WebSocketHttpRequestHandler(
                    handshakes.get().decorate(plain.getWebSocketHandler()), plain.getHandshakeHandler());
            copy.setHandshakeInterceptors(plain.getHandshakeInterceptors());
            intercept(copy.getHandshakeInterceptors());
            handshakes.get().installedOn(copy, plain.getWebSocketHandler());
            return copy;
        } else if (route.getClass() == SockJsHttpRequestHandler.class
                && ((SockJsHttpRequestHandler) route).getSockJsService()
                        instanceof TransportHandlingSockJsService service) {
            SockJsHttpRequestHandler sockJs = (SockJsHttpRequestHandler) route;
            SockJsHttpRequestHandler copy = handshakes.get().sockJsRoute(service, sockJs.getWebSocketHandler());
            intercept(service.getHandshakeInterceptors());
            handshakes.get().installedOn(copy, sockJs.getWebSocketHandler());
            return copy;
        } else if (route instanceof WebSocketHttpRequestHandler || route instanceof SockJsHttpRequestHandler) {
            log.warn(
                    "The WebSockets at {} stay open when their sessions end, because Lanyard cannot extend {}",
                    path,
                    route.getClass().getName());
        }
        return route;
    }

    // Last, so that no interceptor of the application's can clear what ours puts in the attributes.
    private void intercept(List<HandshakeInterceptor> interceptors) {
        if (!interceptors.contains(handshakes.get())) {
            interceptors.add(handshakes.get());
        }
    }
}
