package dev.lanyard.integration.websocket;

import dev.lanyard.checkup.Check;
import dev.lanyard.credential.MultiIssuerAuthenticationManagerResolver;
import dev.lanyard.guard.HandlerGuard;
import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.handler.HandlerUnwrapper;
import dev.lanyard.request.IssuerBinding;
import dev.lanyard.settings.Settings;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.SecurityContexts;
import dev.lanyard.support.Telemetry;
import dev.lanyard.support.TimeSource;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.messaging.handler.invocation.HandlerMethodArgumentResolver;
import org.springframework.messaging.simp.config.ChannelRegistration;
import org.springframework.security.authentication.AuthenticationManager;
import org.springframework.security.authentication.AuthenticationManagerResolver;
import org.springframework.security.core.Authentication;
import org.springframework.web.socket.WebSocketHandler;
import org.springframework.web.socket.config.annotation.WebSocketMessageBrokerConfigurer;
import org.springframework.web.socket.handler.WebSocketHandlerDecorator;
import org.springframework.web.socket.server.support.WebSocketHttpRequestHandler;
import org.springframework.web.socket.sockjs.support.SockJsHttpRequestHandler;

/** Ties WebSockets and STOMP mappings to their users, where the application has Spring's WebSocket support. */
@AutoConfiguration(afterName = "dev.lanyard.autoconfigure.LanyardAutoConfiguration")
@ConditionalOnClass(WebSocketHandler.class)
@ConditionalOnBean(HandlerGuard.class)
public final class LanyardWebSocketAutoConfiguration {

    LanyardWebSocketAutoConfiguration() {}

    /** A WebSocket handler's annotations apply to its handshake. */
    @Bean
    HandlerUnwrapper lanyardWebSocketHandlers() {
        return handler -> {
            WebSocketHandler inner = handler instanceof WebSocketHttpRequestHandler plain
                    ? plain.getWebSocketHandler()
                    : handler instanceof SockJsHttpRequestHandler sockJs ? sockJs.getWebSocketHandler() : null;
            return inner == null ? null : HandlerTarget.of(WebSocketHandlerDecorator.unwrap(inner));
        };
    }

    @Bean
    OpenConnections lanyardOpenWebSockets(Settings settings, TimeSource time) {
        return new OpenConnections(
                time.clock(), settings.properties().websocket().closeOnExpiry());
    }

    @Bean
    Handshakes lanyardWebSocketHandshakes(
            OpenConnections connections,
            Settings settings,
            ObjectProvider<AuthenticationManagerResolver<HttpServletRequest>> managers,
            Telemetry telemetry,
            TimeSource time,
            BeanFactory beans) {
        // Looked up late: the application's providers may need beans that in turn need the handler mappings.
        AuthenticationManagerResolver<HttpServletRequest> late =
                request -> outliving(request, managers.getObject(), beans.getBean(IssuerBinding.class));
        return new Handshakes(
                connections,
                settings.properties().websocket().connectToken() ? late : null,
                SecurityContexts.strategy(beans),
                telemetry,
                time.clock());
    }

    /** A manager that keeps the handshake's issuer and not its request, which the server reuses before CONNECT comes. */
    private static AuthenticationManager outliving(
            HttpServletRequest request,
            AuthenticationManagerResolver<HttpServletRequest> managers,
            IssuerBinding binding) {
        AuthenticationManager manager = managers instanceof MultiIssuerAuthenticationManagerResolver ours
                ? ours.manager()
                : managers.resolve(request);
        IssuerBinding.Choice choice = binding.prepare(request);
        return credentials -> {
            Authentication user = manager.authenticate(credentials);
            binding.check(choice, user);
            return user;
        };
    }

    @Bean
    static WebSocketRoutes lanyardWebSocketRoutes(BeanFactory beans) {
        return new WebSocketRoutes(Deferred.of(() -> beans.getBean(Handshakes.class)));
    }

    /** STOMP needs a module of its own. */
    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(ChannelRegistration.class)
    static class StompConfiguration {

        @Bean
        Check lanyardStompCheck(ListableBeanFactory beans) {
            return new UserDestinationCheck(beans);
        }

        @Bean
        WebSocketMessageBrokerConfigurer lanyardStompUser(BeanFactory beans) {
            return new WebSocketMessageBrokerConfigurer() {
                @Override
                public void configureClientInboundChannel(ChannelRegistration registration) {
                    registration.interceptors(new StompUserInterceptor(
                            SecurityContexts.strategy(beans), beans.getBean(OpenConnections.class)));
                }

                @Override
                public void addArgumentResolvers(List<HandlerMethodArgumentResolver> resolvers) {
                    resolvers.add(0, new StompUserResolver(beans));
                }
            };
        }
    }
}
