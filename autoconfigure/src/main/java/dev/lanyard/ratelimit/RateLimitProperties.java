package dev.lanyard.ratelimit;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * A limit on all routes but health checks, API documentation and back-channel logouts.
 *
 * @param limit How many requests one caller may make in each window. There is no limit when unset.
 * @param window Length of the window in which requests are counted.
 * @param failuresOnly Whether to count only requests that get 401 or 403, or that bring wrong credentials. They are counted by the client's address.
 * @param maxKeys How many callers' counts are kept in memory, for this limit and the RateLimit annotations together.
 */
public record RateLimitProperties(
        @Nullable Long limit,
        @DefaultValue("1m") Duration window,
        @DefaultValue("false") boolean failuresOnly,
        @DefaultValue("100000") int maxKeys) {}
