package dev.lanyard.ratelimit;

import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.request.RequestState;
import dev.lanyard.route.Access;
import dev.lanyard.route.BuiltInRoute;
import dev.lanyard.servlet.HttpOnlyFilter;
import dev.lanyard.store.RateBuckets;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;

/** Applies {@code lanyard.rate-limit}, after the caller is known and before a bad one is refused. */
final class RateLimitFilter extends HttpOnlyFilter {

    private static final String ALL = "all";
    private static final String SESSION = "session";

    private final RateLimiter limiter;
    private final RateBuckets.Limit limit;
    private final boolean failuresOnly;

    RateLimitFilter(RateLimiter limiter, RateBuckets.Limit limit, boolean failuresOnly) {
        this.limiter = limiter;
        this.limit = limit;
        this.failuresOnly = failuresOnly;
    }

    @Override
    protected void filter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        RequestState state = RequestState.of(request);
        String scope = request.getDispatcherType() != DispatcherType.REQUEST || state == null
                ? null
                : scopeOf(state.builtIn(), state.access());
        if (state == null || scope == null) {
            chain.doFilter(request, response);
            return;
        }
        // Failures count by address for everybody, or a right guess would stand out by getting through.
        // For the same reason, the route that says who is signed in then has no count of its own.
        String key = limiter.key(failuresOnly && scope.equals(SESSION) ? ALL : scope, limit, !failuresOnly, request);
        Duration wait = failuresOnly
                ? limiter.buckets().peek(key, limit)
                : limiter.buckets().take(key, limit);
        if (!limiter.admits(wait, limit, request, response)) {
            return;
        }
        // At once, since a guesser can make the handler take its time, or throw.
        boolean counted = failuresOnly && hasGuessedWrong(state.caller());
        if (counted) {
            limiter.buckets().take(key, limit);
        }
        try {
            chain.doFilter(request, response);
        } finally {
            if (failuresOnly && !counted && (isRefusal(response.getStatus()) || hasGuessedWrong(state.caller()))) {
                limiter.buckets().take(key, limit);
            }
        }
    }

    private static boolean isRefusal(int status) {
        return status == HttpStatus.UNAUTHORIZED.value() || status == HttpStatus.FORBIDDEN.value();
    }

    /** An optional route answers a wrong guess with 200. A login cookie, or a token that was good once, is no guess. */
    private static boolean hasGuessedWrong(RequestState.Caller caller) {
        Refusal refusal = caller.refusal();
        return refusal != null
                && !refusal.isUnjudged()
                && refusal.reason() != Reason.TOKEN_EXPIRED
                && refusal.reason() != Reason.TOKEN_REVOKED
                && caller.source() != null
                && !caller.source().yieldsToLogin();
    }

    /** Null for what is not limited: health checks, API documentation and the provider's logout tokens. */
    static @Nullable String scopeOf(@Nullable BuiltInRoute builtIn, Access access) {
        if (builtIn == null) {
            return access == Access.EXEMPT ? null : ALL;
        }
        // Logouts count apart, so that somebody who has used up their requests can still log out. So does asking who is
        // signed in, or pages that poll would use up the logins or logouts of everybody at their address.
        if (builtIn.access() == Access.OPTIONAL) {
            return builtIn.methods().contains("POST") ? "logout" : SESSION;
        }
        return builtIn.methods().contains("GET") ? ALL : null;
    }
}
