package dev.lanyard.session;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * How long a cookie session lasts, and when it is refreshed.
 *
 * @param idleTimeout How long a session lasts without a request. No limit when unset. Needs a cookie secret.
 * @param maxLifetime How long a session lasts after its login, even if it is in use. No limit when unset. Needs a cookie secret.
 * @param refreshAhead How long before its tokens expire a session is refreshed. At most half of the tokens' lifetime is used for this.
 */
public record SessionProperties(
        @Nullable Duration idleTimeout,
        @Nullable Duration maxLifetime,
        @DefaultValue("0s") Duration refreshAhead) {

    /** When a session reaches its maximum lifetime; the largest long without one. */
    long maxEndOf(Session session) {
        if (maxLifetime == null) {
            return Long.MAX_VALUE;
        }
        // Every refresh renews iat, and whoever holds shared cookies can drop the record.
        boolean proven = session.recorded() || session.token().user().claims().containsKey("auth_time");
        return (proven ? session.identity().startedAt() : 0) + maxLifetime.toMillis();
    }

    /** When to refresh tokens that were received, and that expire, at these times. */
    long refreshAt(long receivedAt, long expiresAt) {
        return expiresAt - Math.max(0, Math.min(refreshAhead.toMillis(), expiresAt / 2 - receivedAt / 2));
    }
}
