package dev.lanyard.integration.graphql;

import dev.lanyard.authentication.UserAuthentication;
import org.reactivestreams.Publisher;
import org.springframework.core.Ordered;
import org.springframework.graphql.server.WebGraphQlInterceptor;
import org.springframework.graphql.server.WebGraphQlRequest;
import org.springframework.graphql.server.WebGraphQlResponse;
import org.springframework.graphql.server.WebSocketGraphQlRequest;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Completes a subscription over server-sent events in place of the first event after its session has ended. */
record SubscriptionWatch(SecurityContextHolderStrategy contexts) implements WebGraphQlInterceptor, Ordered {

    @Override
    public Mono<WebGraphQlResponse> intercept(WebGraphQlRequest request, Chain chain) {
        if (request instanceof WebSocketGraphQlRequest
                || !(contexts.getContext().getAuthentication() instanceof UserAuthentication user)) {
            return chain.next(request);
        }
        return chain.next(request)
                .map(response -> response.getExecutionResult().getData() instanceof Publisher<?> events
                        ? response.transform(
                                result -> result.data(Flux.from(events).takeWhile(event -> !user.hasEnded())))
                        : response);
    }

    /** First, since another interceptor may leave the request's thread. */
    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE;
    }
}
