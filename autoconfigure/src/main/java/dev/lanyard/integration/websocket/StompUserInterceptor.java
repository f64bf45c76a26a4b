package dev.lanyard.integration.websocket;

import dev.lanyard.authentication.UserAuthentication;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;
import org.springframework.messaging.Message;
import org.springframework.messaging.MessageChannel;
import org.springframework.messaging.MessageHandler;
import org.springframework.messaging.simp.SimpMessageHeaderAccessor;
import org.springframework.messaging.simp.SimpMessageType;
import org.springframework.messaging.support.ExecutorChannelInterceptor;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/** Makes a connection's user current while its message is handled, so that method security lets them in. */
final class StompUserInterceptor implements ExecutorChannelInterceptor {

    private final SecurityContextHolderStrategy contexts;
    // Handlers can nest on one thread when a channel has no executor.
    private final ThreadLocal<Deque<SecurityContext>> outer = ThreadLocal.withInitial(ArrayDeque::new);

    private final OpenConnections connections;

    StompUserInterceptor(SecurityContextHolderStrategy contexts, OpenConnections connections) {
        this.connections = connections;
        this.contexts = contexts;
    }

    @Override
    public Message<?> beforeHandle(Message<?> message, MessageChannel channel, MessageHandler handler) {
        Authentication sender = StompUserResolver.senderOf(message);
        if (SimpMessageHeaderAccessor.getMessageType(message.getHeaders()) == SimpMessageType.CONNECT) {
            watch(message, sender);
        }
        // Whoever is on the thread may be there from another request, as with an inheritable context.
        outer.get().push(contexts.getContext());
        SecurityContext context = contexts.createEmptyContext();
        context.setAuthentication(sender);
        contexts.setContext(context);
        return message;
    }

    /** The application's own interceptor may have named the user. */
    private void watch(Message<?> connect, Authentication sender) {
        Connection connection = Connection.in(SimpMessageHeaderAccessor.getSessionAttributes(connect.getHeaders()));
        if (connection != null && sender instanceof UserAuthentication user) {
            connection.alsoBelongsTo(user);
            connections.watch(connection);
        }
    }

    @Override
    public void afterMessageHandled(
            Message<?> message, MessageChannel channel, MessageHandler handler, @Nullable Exception failure) {
        SecurityContext before = outer.get().pop();
        if (before.getAuthentication() == null) {
            contexts.clearContext();
        } else {
            contexts.setContext(before);
        }
        if (outer.get().isEmpty()) {
            outer.remove();
        }
    }
}
