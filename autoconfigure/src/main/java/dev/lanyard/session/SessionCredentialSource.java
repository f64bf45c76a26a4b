package dev.lanyard.session;

import dev.lanyard.cookie.RequestCookies;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.request.CredentialSource;
import dev.lanyard.request.SessionInquiry;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Clock;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;

/** Authenticates a request by its OAuth cookies, and has them renewed when they are due. */
final class SessionCredentialSource implements CredentialSource {

    private final SessionCookies cookies;
    private final SessionReader reader;
    private final SessionLifetime lifetime;
    private final SessionRenewal renewal;
    private final SessionAdmission admission;
    private final Clock clock;

    SessionCredentialSource(
            SessionCookies cookies,
            SessionReader reader,
            SessionLifetime lifetime,
            SessionRenewal renewal,
            SessionAdmission admission,
            Clock clock) {
        this.cookies = cookies;
        this.reader = reader;
        this.lifetime = lifetime;
        this.renewal = renewal;
        this.admission = admission;
        this.clock = clock;
    }

    @Override
    public String name() {
        return "oauth-cookie";
    }

    @Override
    public void discard(HttpServletRequest request, HttpServletResponse response) {
        cookies.clear(request, response);
    }

    @Override
    public @Nullable Authentication authenticate(HttpServletRequest request, HttpServletResponse response) {
        RequestCookies sent = RequestCookies.of(request);
        Session session = reader.read(sent, false);
        if (session == null) {
            return null;
        }
        boolean ended = admission.hasEnded(session);
        if (ended || clock.millis() >= lifetime.endsAt(session, sent)) {
            // Another service would keep these alive, and leave our record beside its next login too.
            if (!session.identity().tokenId().equals(session.token().id())) {
                cookies.clear(request, response);
            }
            throw (ended
                            ? new Refusal(Reason.TOKEN_REVOKED)
                            : new Refusal(Reason.SESSION_EXPIRED, lifetime.whyEnded(session)))
                    .by(session.issuer());
        }
        SessionInquiry inquiry = SessionInquiry.of(request);
        if (inquiry != null) {
            inquiry.answer(Math.min(
                    lifetime.endsAt(session, sent),
                    session.refreshToken().get() == null ? session.expiresAt() : Long.MAX_VALUE));
        }
        Session.RefreshToken refreshToken =
                lifetime.isDue(session) ? session.refreshToken().get() : null;
        if (refreshToken != null) {
            try {
                return renewal.renew(
                        session,
                        refreshToken,
                        inquiry == null ? clock.millis() : lifetime.lastActivity(session, sent),
                        request,
                        response);
            } catch (Refusal refusal) {
                if (refusal.isUnjudged()) {
                    // A user who keeps trying through an outage is not idle.
                    lifetime.touch(session, sent, request, response);
                }
                // Refreshing ahead must not make an outage begin sooner.
                if (!refusal.isUnjudged() || clock.millis() >= session.expiresAt()) {
                    throw refusal;
                }
                return admission.admit(session);
            }
        }
        Authentication authentication = admission.admit(session);
        lifetime.touch(session, sent, request, response);
        return authentication;
    }
}
