package dev.lanyard.session;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lanyard.cookie.CookieJar;
import dev.lanyard.cookie.CookieSeal;
import dev.lanyard.cookie.RequestCookies;
import dev.lanyard.request.SessionInquiry;
import dev.lanyard.support.InvalidSetting;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Clock;
import java.time.Duration;
import java.util.List;

/**
 * The idle timeout and the maximum lifetime. Activity between refreshes has a cookie of its own: if it rewrote the
 * record, a slow response could put an old record beside newer tokens.
 */
final class SessionLifetime {

    static final String COOKIE_SUFFIX = "_seen";

    private static final long LONGEST_STEP_MILLIS = 60_000;
    private static final int CACHED_COOKIES = 10_000;

    private final SessionProperties properties;
    private final String name;
    private final CookieSeal seal;
    private final CookieJar jar;
    private final Clock clock;
    private final Cache<String, String> opened = Caffeine.newBuilder()
            .maximumSize(CACHED_COOKIES)
            .executor(Runnable::run)
            .build();

    SessionLifetime(SessionProperties properties, String cookieName, List<String> secrets, CookieJar jar, Clock clock) {
        if (secrets.isEmpty() && (properties.idleTimeout() != null || properties.maxLifetime() != null)) {
            throw new InvalidSetting(
                    properties.idleTimeout() != null ? "lanyard.session.idle-timeout" : "lanyard.session.max-lifetime",
                    "without a cookie secret, a user could edit the times in their own cookies.",
                    "Set OAUTH_COOKIE_SECRET.");
        }
        this.properties = properties;
        this.name = cookieName + COOKIE_SUFFIX;
        this.seal = CookieSeal.forPurpose("lanyard session activity", secrets);
        this.jar = jar;
        this.clock = clock;
    }

    /** When the session ends unless it is used again; the largest long without a limit. */
    long endsAt(Session session, RequestCookies sent) {
        Duration idle = properties.idleTimeout();
        return Math.min(
                idle == null ? Long.MAX_VALUE : lastActivity(session, sent) + idle.toMillis(),
                properties.maxEndOf(session));
    }

    String whyEnded(Session session) {
        return clock.millis() >= properties.maxEndOf(session)
                ? "It has reached its maximum lifetime."
                : "It was idle for too long.";
    }

    boolean isDue(Session session) {
        return clock.millis() >= properties.refreshAt(session.times().renewedAt(), session.expiresAt());
    }

    /** Notes a request, unless one was noted within the last tenth of the timeout and the last minute. */
    void touch(Session session, RequestCookies sent, HttpServletRequest request, HttpServletResponse response) {
        Duration idle = properties.idleTimeout();
        long now = clock.millis();
        if (idle != null
                && SessionInquiry.of(request) == null
                && now - lastActivity(session, sent) >= Math.min(LONGEST_STEP_MILLIS, idle.toMillis() / 10)) {
            jar.change(request)
                    .set(name, seal.seal(session.identity().id() + now))
                    .writeTo(response);
        }
    }

    long lastActivity(Session session, RequestCookies sent) {
        String cookie = sent.get(name);
        String text = cookie == null ? null : opened.get(cookie, seal::open);
        String id = session.identity().id();
        long seen = text != null && text.startsWith(id) ? Long.parseLong(text.substring(id.length())) : 0;
        // A token that nobody can verify may claim any age.
        return Math.max(
                seen,
                session.genuine()
                        ? session.times().activeAt()
                        : session.identity().startedAt());
    }
}
