package dev.lanyard.session;

import static java.util.Objects.requireNonNull;

import dev.lanyard.AuthEvent;
import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.grant.Grant;
import dev.lanyard.grant.GrantClient;
import dev.lanyard.request.AuthEventPublisher;
import dev.lanyard.support.ThrottledLog;
import dev.lanyard.token.VerifiedToken;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Clock;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** Refreshes a session in place: new tokens for the handler, and new cookies for the browser. */
final class SessionRenewal {

    private final GrantClient grants;
    private final RenewedIdentity identity;
    private final SessionCookies cookies;
    private final SessionAdmission admission;
    private final AuthEventPublisher events;
    private final Consumer<VerifiedToken> vouch;
    private final ThrottledLog endings;

    SessionRenewal(
            GrantClient grants,
            RenewedIdentity identity,
            SessionCookies cookies,
            SessionAdmission admission,
            Consumer<VerifiedToken> vouch,
            AuthEventPublisher events,
            Clock clock) {
        this.vouch = vouch;
        this.grants = grants;
        this.identity = identity;
        this.cookies = cookies;
        this.admission = admission;
        this.events = events;
        this.endings = new ThrottledLog(SessionRenewal.class, clock);
    }

    UserAuthentication renew(
            Session session,
            Session.RefreshToken refreshToken,
            long activeAt,
            HttpServletRequest request,
            HttpServletResponse response) {
        admission.checkVetoes(session);
        AtomicBoolean exchanged = new AtomicBoolean();
        Grant grant = grants.refresh(
                session.issuer(),
                refreshToken.value(),
                token -> admission.checkRenewable(session, token, null),
                exchanged);
        String next = requireNonNull(grant.refreshToken());
        // A logout may have come while the provider was answering.
        admission.checkRenewable(session, refreshToken.value(), null);
        Session renewed;
        try {
            renewed = identity.renew(session, refreshToken.bound(), grant)
                    .renewing(session, refreshToken.bound(), activeAt);
            admission.checkRenewable(session, next, renewed.token());
            vouch.accept(renewed.token());
            cookies.write(renewed, next, true, request, response);
        } catch (Refusal refusal) {
            if (refusal.isUnjudged()) {
                // The old refresh token is spent, so the browser must get the new one. It proves no more than the old.
                cookies.write(session, next, refreshToken.bound() && session.genuine(), request, response);
            } else if (refusal.reason() != Reason.TOKEN_REVOKED) {
                endings.warn(() ->
                        "A session of " + session.issuer().iss() + " ends at its refresh: " + refusal.diagnosis());
                cookies.clear(request, response);
            }
            throw refusal;
        }
        // After the cookies, so that a passing failure of the application's own checks does not cost the session.
        UserAuthentication authentication = admission.admit(renewed);
        if (exchanged.get()) {
            events.publish(AuthEvent.Type.REFRESH, authentication.user(), request);
        }
        return authentication;
    }
}
