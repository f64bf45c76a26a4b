package dev.lanyard.integration.graphql;

import dev.lanyard.authentication.UserAuthentication;
import graphql.GraphQLError;
import graphql.GraphqlErrorBuilder;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.execution.ErrorType;
import org.springframework.graphql.execution.SubscriptionExceptionResolverAdapter;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/** Gives a refused subscription the errors of a refused query. Spring would call it an internal error. */
final class SubscriptionDenials extends SubscriptionExceptionResolverAdapter {
    private final SecurityContextHolderStrategy contexts;

    SubscriptionDenials(SecurityContextHolderStrategy contexts) {
        this.contexts = contexts;
        setThreadLocalContextAware(true);
    }

    @Override
    protected @Nullable GraphQLError resolveToSingleError(Throwable failure) {
        if (failure instanceof AccessDeniedException
                && UserAuthentication.isUser(contexts.getContext().getAuthentication())) {
            return error(ErrorType.FORBIDDEN, "Forbidden");
        }
        return failure instanceof AccessDeniedException || failure instanceof AuthenticationException
                ? error(ErrorType.UNAUTHORIZED, "Unauthorized")
                : null;
    }

    private static GraphQLError error(ErrorType type, String message) {
        return GraphqlErrorBuilder.newError().errorType(type).message(message).build();
    }
}
