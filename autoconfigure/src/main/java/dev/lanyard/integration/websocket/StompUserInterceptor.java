package dev.lanyard.integration.websocket;

import dev.lanyard.authentication.UserAuthentication;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;
import org.springframework.messaging.Message;
import org.springframework.messaging.MessageChannel;
import org.springframework.messaging.MessageHandler;
import org.springframework.messaging.support.ExecutorChannelInterceptor;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/** Makes a connection's user current while its message is handled, so that method security lets them in. */
final class StompUserInterceptor implements ExecutorChannelInterceptor {

    private final SecurityContextHolderStrategy contexts;
    // Handlers can nest on one thread when a channel has no executor.
    private final ThreadLocal<Deque<SecurityContext>> outer = ThreadLocal.withInitial(ArrayDeque::new);

    StompUserInterceptor(SecurityContextHolderStrategy contexts) {
        this.contexts = contexts;
    }

    @Override
    public Message<?> beforeHandle(Message<?> message, MessageChannel channel, MessageHandler handler) {
        SecurityContext before = contexts.getContext();
        outer.get().push(before);
        Authentication user = StompUserResolver.senderOf(message);
        // A SockJS request's thread is anonymous where the user came in the CONNECT frame.
        if (user != null && !UserAuthentication.isUser(before.getAuthentication())) {
            SecurityContext context = contexts.createEmptyContext();
            context.setAuthentication(user);
            contexts.setContext(context);
        }
        return message;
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
