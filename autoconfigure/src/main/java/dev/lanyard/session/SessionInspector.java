package dev.lanyard.session;

import dev.lanyard.cookie.CookieJar;
import dev.lanyard.cookie.RequestCookies;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.grant.UserInfoTokens;
import dev.lanyard.revocation.RevocationChecks;
import dev.lanyard.revocation.RevocationService;
import dev.lanyard.revocation.Version1Format;
import dev.lanyard.store.SharedStore;
import dev.lanyard.token.TokenVerifier;
import dev.lanyard.token.VerifiedToken;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Clock;
import org.jspecify.annotations.Nullable;

/** Lets the development console look at a browser's session without renewing it, and make it due for renewal. */
public final class SessionInspector {

    private final SessionCookies cookies;
    private final SessionReader reader;
    private final SessionLifetime lifetime;
    private final RevocationChecks revocations;
    private final Clock clock;

    public SessionInspector(
            SessionSettings settings,
            CookieJar jar,
            RevocationService revocations,
            SharedStore store,
            TokenVerifier verifier,
            Clock clock) {
        this.cookies = new SessionCookies(
                settings.cookieName(),
                settings.secrets(),
                jar,
                new Version1Format(settings.secrets(), store.revocations()));
        this.reader = new SessionReader(
                cookies, settings.shared(), verifier, new UserInfoTokens(verifier), revocations.checks());
        this.lifetime = new SessionLifetime(settings.lifetimes(), cookies.name(), settings.secrets(), jar, clock);
        this.revocations = revocations.checks();
        this.clock = clock;
    }

    /** Null without a session cookie. Cookies that prove no session, or one that has ended, give a {@link Refusal}. */
    public @Nullable State inspect(HttpServletRequest request) {
        Session session = read(request);
        return session == null
                ? null
                : new State(
                        session.token(),
                        session.genuine(),
                        session.identity().startedAt(),
                        session.times().renewedAt(),
                        session.expiresAt(),
                        session.refreshToken().get() != null);
    }

    /** Rewrites the cookies to say that the access token has just expired. The tokens themselves stay as they are. */
    public void expire(HttpServletRequest request, HttpServletResponse response) {
        Session session = read(request);
        Session.RefreshToken refreshToken =
                session == null ? null : session.refreshToken().get();
        // A sealed record vouches for the tokens beside it, so only a proven session gets one.
        if (session != null && refreshToken != null && session.genuine()) {
            Session expired = new Session(
                    session.token(),
                    session.userInfo(),
                    true,
                    session.identity(),
                    session.recorded(),
                    session.times(),
                    session.identityExpiresAt(),
                    clock.millis(),
                    session.accessToken(),
                    session.refreshToken());
            cookies.write(expired, refreshToken.value(), true, request, response);
        }
    }

    private @Nullable Session read(HttpServletRequest request) {
        RequestCookies sent = RequestCookies.of(request);
        Session session = reader.read(sent, false);
        if (session == null) {
            return null;
        } else if (revocations.covers(session.token(), session.identity())) {
            throw new Refusal(Reason.TOKEN_REVOKED);
        } else if (clock.millis() >= lifetime.endsAt(session, sent)) {
            throw new Refusal(Reason.SESSION_EXPIRED, lifetime.whyEnded(session));
        }
        return session;
    }

    /** A session as its cookies show it. Times are epoch milliseconds. */
    public record State(
            VerifiedToken token, boolean genuine, long startedAt, long renewedAt, long expiresAt, boolean renewable) {}
}
