package dev.lanyard.integration.websocket;

import dev.lanyard.credential.UserParameters;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.core.MethodParameter;
import org.springframework.messaging.Message;
import org.springframework.messaging.handler.invocation.HandlerMethodArgumentResolver;
import org.springframework.messaging.simp.SimpMessageHeaderAccessor;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.authority.AuthorityUtils;

/** Gives STOMP mappings their connection's user, in the parameters that Spring would read from the payload. */
record StompUserResolver(BeanFactory beans) implements HandlerMethodArgumentResolver {
    private static final Authentication ANONYMOUS = new AnonymousAuthenticationToken(
            "stomp", "anonymousUser", AuthorityUtils.createAuthorityList("ROLE_ANONYMOUS"));

    /** The message's own user, unless that is a principal of the application's making. */
    static Authentication senderOf(Message<?> message) {
        if (SimpMessageHeaderAccessor.getUser(message.getHeaders()) instanceof Authentication user) {
            return user;
        }
        Connection connection = Connection.in(SimpMessageHeaderAccessor.getSessionAttributes(message.getHeaders()));
        Authentication user = connection == null ? null : connection.user();
        return user == null ? ANONYMOUS : user;
    }

    @Override
    public boolean supportsParameter(MethodParameter parameter) {
        return UserParameters.isUser(parameter) || UserParameters.isPrincipal(parameter);
    }

    @Override
    public @Nullable Object resolveArgument(MethodParameter parameter, Message<?> message) {
        Authentication sender = senderOf(message);
        return UserParameters.isPrincipal(parameter)
                ? UserParameters.principal(parameter, sender, beans)
                : UserParameters.user(parameter, sender);
    }
}
