package dev.lanyard.integration.websocket;

import dev.lanyard.AuthInfo;
import dev.lanyard.RequirePermission;
import dev.lanyard.harness.Values;
import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.security.Principal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.http.server.ServerHttpRequest;
import org.springframework.messaging.Message;
import org.springframework.messaging.MessageChannel;
import org.springframework.messaging.handler.annotation.MessageExceptionHandler;
import org.springframework.messaging.handler.annotation.MessageMapping;
import org.springframework.messaging.simp.annotation.SendToUser;
import org.springframework.messaging.simp.config.ChannelRegistration;
import org.springframework.messaging.simp.config.MessageBrokerRegistry;
import org.springframework.messaging.simp.stomp.StompHeaderAccessor;
import org.springframework.messaging.support.ChannelInterceptor;
import org.springframework.messaging.support.MessageHeaderAccessor;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.security.core.annotation.CurrentSecurityContext;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.stereotype.Controller;
import org.springframework.web.socket.TextMessage;
import org.springframework.web.socket.WebSocketHandler;
import org.springframework.web.socket.WebSocketSession;
import org.springframework.web.socket.config.annotation.EnableWebSocket;
import org.springframework.web.socket.config.annotation.EnableWebSocketMessageBroker;
import org.springframework.web.socket.config.annotation.StompEndpointRegistry;
import org.springframework.web.socket.config.annotation.WebSocketConfigurer;
import org.springframework.web.socket.config.annotation.WebSocketHandlerRegistry;
import org.springframework.web.socket.config.annotation.WebSocketMessageBrokerConfigurer;
import org.springframework.web.socket.handler.TextWebSocketHandler;
import org.springframework.web.socket.server.support.DefaultHandshakeHandler;

/** The endpoints and mappings of the WebSocket tests. */
final class SocketApp {
    static final Map<String, Authentication> TICKETS = new ConcurrentHashMap<>();
    static final List<String> INBOUND = new CopyOnWriteArrayList<>();

    private SocketApp() {}

    @EnableWebSocket
    @EnableWebSocketMessageBroker
    static class Endpoints implements WebSocketMessageBrokerConfigurer, WebSocketConfigurer {
        @Override
        public void registerWebSocketHandlers(WebSocketHandlerRegistry registry) {
            registry.addHandler(new Echo(), "/echo", "/");
        }

        @Override
        public void registerStompEndpoints(StompEndpointRegistry registry) {
            registry.setPreserveReceiveOrder(true).addEndpoint("/stomp", "/lobby");
            registry.addEndpoint("/sockjs", "/open-sockjs").withSockJS();
            registry.addEndpoint("/own-principal").setHandshakeHandler(new DefaultHandshakeHandler() {
                @Override
                protected Principal determineUser(
                        ServerHttpRequest request, WebSocketHandler handler, Map<String, Object> attributes) {
                    String name = Values.random();
                    return () -> name;
                }
            });
        }

        @Override
        public void configureMessageBroker(MessageBrokerRegistry registry) {
            registry.setApplicationDestinationPrefixes("/app").enableSimpleBroker("/queue", "/topic");
        }

        @Override
        public void configureClientInboundChannel(ChannelRegistration registration) {
            registration.interceptors(new ChannelInterceptor() {
                @Override
                public Message<?> preSend(Message<?> message, MessageChannel channel) {
                    INBOUND.add(message.getHeaders().toString());
                    StompHeaderAccessor frame = MessageHeaderAccessor.getAccessor(message, StompHeaderAccessor.class);
                    if (frame != null && frame.getLogin() != null) {
                        frame.setUser(TICKETS.get(frame.getLogin()));
                    }
                    return message;
                }
            });
        }
    }

    record Account(String username) {}

    @Retention(RetentionPolicy.RUNTIME)
    @AuthenticationPrincipal(expression = "claims()['{value}']")
    @interface Claim {
        String value();
    }

    static class Echo extends TextWebSocketHandler {
        @Override
        protected void handleTextMessage(WebSocketSession session, TextMessage message) throws IOException {
            session.sendMessage(message);
        }
    }

    @Controller
    @SendToUser(destinations = "/queue/reply", broadcast = false)
    static class Chat {
        @MessageMapping("/me")
        String me(AuthInfo user) {
            return user.username();
        }

        @MessageMapping("/maybe")
        String maybe(Optional<AuthInfo> user) {
            return user.map(AuthInfo::username).orElse("nobody");
        }

        @MessageMapping("/jwt")
        String jwt(@AuthenticationPrincipal Jwt jwt) {
            return jwt.getSubject();
        }

        @MessageMapping("/expression")
        String expression(@AuthenticationPrincipal(expression = "username()") String name) {
            return name;
        }

        @MessageMapping("/meta")
        String meta(@Claim("sub") String name) {
            return name;
        }

        @MessageMapping("/context")
        String context(@CurrentSecurityContext(expression = "authentication.name") String name) {
            return name;
        }

        @MessageMapping("/unknown-type")
        String unknownType(@AuthenticationPrincipal Account account) {
            return String.valueOf(account);
        }

        @RequirePermission("notes:write")
        @MessageMapping("/write")
        String write() {
            return "written";
        }

        @MessageExceptionHandler({AuthenticationException.class, AccessDeniedException.class})
        String refused() {
            return "refused";
        }
    }
}
