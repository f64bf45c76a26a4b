package dev.lanyard.ratelimit;

import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.route.Access;
import dev.lanyard.route.BuiltInRoute;
import dev.lanyard.store.RateBuckets;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.web.method.HandlerMethod;

/**
 * A rate limit that counts a route's requests, for listings.
 *
 * @param global whether it is {@code lanyard.rate-limit}, which the route shares with others
 */
public record RouteLimit(RateBuckets.Limit limit, boolean failuresOnly, boolean global) {

    /** The limit that a handler's annotation sets. */
    public static Optional<RouteLimit> of(@Nullable Object handler) {
        return handler instanceof HandlerMethod method
                ? RateLimitInterceptor.read(HandlerTarget.of(method), method)
                        .map(rule -> new RouteLimit(rule.limit(), rule.failuresOnly(), false))
                : Optional.empty();
    }

    /** The global limit, if it counts a route in one of Lanyard's filter chains. */
    public static Optional<RouteLimit> global(
            RateLimitProperties properties, @Nullable BuiltInRoute builtIn, Access access) {
        return properties.limit() == null || RateLimitFilter.scopeOf(builtIn, access) == null
                ? Optional.empty()
                : Optional.of(new RouteLimit(
                        new RateBuckets.Limit(properties.limit(), properties.window()),
                        properties.failuresOnly(),
                        true));
    }
}
