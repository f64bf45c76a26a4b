package dev.lanyard.ratelimit;

import dev.lanyard.RateLimit;
import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.store.RateBuckets;
import dev.lanyard.support.InvalidSetting;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.http.HttpStatus;
import org.springframework.util.Assert;
import org.springframework.web.context.request.async.WebAsyncUtils;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.DispatcherServlet;
import org.springframework.web.servlet.HandlerInterceptor;

/** Applies {@link RateLimit} to the handler that MVC picked, before the request's body is read. */
final class RateLimitInterceptor implements HandlerInterceptor {

    private static final String TAKEN = RateLimitInterceptor.class.getName();

    private final Supplier<RateLimiter> limiter;
    private final Map<HandlerTarget, Optional<Rule>> rules = new ConcurrentHashMap<>();

    // Spares most applications a second look-up for each request.
    private volatile boolean countsFailures;

    RateLimitInterceptor(Supplier<RateLimiter> limiter) {
        this.limiter = limiter;
    }

    /** Reads a handler's annotation at start-up, where a bad one stops it. */
    public void register(HandlerMethod handler) {
        ruleOf(handler);
    }

    static Optional<Rule> read(HandlerTarget target, HandlerMethod handler) {
        return target.elements().stream()
                .map(element -> AnnotatedElementUtils.findMergedAnnotation(element, RateLimit.class))
                .filter(Objects::nonNull)
                .findFirst()
                .map(annotation -> toRule(annotation, handler));
    }

    private static Rule toRule(RateLimit annotation, HandlerMethod handler) {
        try {
            Duration window = DurationStyle.detectAndParse(annotation.window(), ChronoUnit.SECONDS);
            Assert.isTrue(
                    annotation.limit() > 0 && window.toMillis() >= annotation.limit() / 1_000_000 + 1, "out of range");
            return new Rule(
                    handler.toString(), new RateBuckets.Limit(annotation.limit(), window), annotation.failuresOnly());
        } catch (IllegalArgumentException e) {
            throw new InvalidSetting(
                    "@RateLimit on " + handler,
                    "its limit or its window cannot be used.",
                    "Give a limit above zero and a window such as 30s or 1h.");
        }
    }

    @Override
    public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler)
            throws IOException {
        Rule rule = ruleOf(handler);
        if (rule == null || WebAsyncUtils.getAsyncManager(request).hasConcurrentResult()) {
            return true;
        }
        if (rule.failuresOnly()) {
            countsFailures = true;
        }
        // Even a limit on failures takes first and gives back later, or parallel guesses would all get in.
        String key = limiter.get().key(rule.scope(), rule.limit(), true, request);
        request.setAttribute(TAKEN + rule.scope(), key);
        return limiter.get().admits(limiter.get().buckets().take(key, rule.limit()), rule.limit(), request, response);
    }

    @Override
    public void afterCompletion(
            HttpServletRequest request, HttpServletResponse response, Object handler, @Nullable Exception failure) {
        if (!countsFailures) {
            return;
        }
        Rule rule = ruleOf(handler);
        boolean succeeded = failure == null
                && request.getAttribute(DispatcherServlet.EXCEPTION_ATTRIBUTE) == null
                && response.getStatus() < HttpStatus.BAD_REQUEST.value();
        if (rule != null
                && rule.failuresOnly()
                && succeeded
                && request.getAttribute(TAKEN + rule.scope()) instanceof String key) {
            limiter.get().buckets().giveBack(key, rule.limit());
        }
    }

    private @Nullable Rule ruleOf(Object handler) {
        if (!(handler instanceof HandlerMethod method)) {
            return null;
        }
        return rules.computeIfAbsent(HandlerTarget.of(method), target -> read(target, method))
                .orElse(null);
    }

    /** One handler's limit. */
    record Rule(String scope, RateBuckets.Limit limit, boolean failuresOnly) {}
}
