package dev.lanyard.session;

import dev.lanyard.AuthEvent;
import dev.lanyard.cookie.RequestCookies;
import dev.lanyard.error.Refusal;
import dev.lanyard.grant.Grant;
import dev.lanyard.grant.GrantClient;
import dev.lanyard.grant.UserInfoTokens;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.LoginClient;
import dev.lanyard.request.AuthEventPublisher;
import dev.lanyard.revocation.RevocationService;
import dev.lanyard.support.Telemetry;
import dev.lanyard.token.SignedToken;
import dev.lanyard.token.TokenVerifier;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Ends the session in a request's cookies: in the browser, in the store and at the provider. */
public final class SessionLogout {

    private final SessionCookies cookies;
    private final SessionReader reader;
    private final GrantClient grants;
    private final RevocationService revocations;
    private final TokenVerifier verifier;
    private final AuthEventPublisher events;

    public SessionLogout(
            SessionCookies cookies,
            SessionReader reader,
            GrantClient grants,
            RevocationService revocations,
            TokenVerifier verifier,
            AuthEventPublisher events) {
        this.cookies = cookies;
        this.reader = reader;
        this.grants = grants;
        this.revocations = revocations;
        this.verifier = verifier;
        this.events = events;
    }

    /** Null when there was no session that a provider should hear about. A {@link Refusal} leaves the cookies. */
    public @Nullable Ended end(HttpServletRequest request, HttpServletResponse response) {
        Session session = read(request);
        cookies.clear(request, response);
        LoginClient login = session == null ? null : session.issuer().login();
        if (session == null || !session.token().fitsCookie(login == null ? null : login.clientId())) {
            return null;
        }
        revoke(session, request);
        String value = session.token().value();
        boolean isIdToken =
                !value.equals(verifier.decrypted(session.accessToken().get())) && !UserInfoTokens.isStandIn(value);
        return login == null ? null : new Ended(session.issuer(), isIdToken ? value : null);
    }

    private @Nullable Session read(HttpServletRequest request) {
        try {
            return reader.read(RequestCookies.of(request), true);
        } catch (Refusal refusal) {
            // While its issuer cannot be looked up, nothing can be ended. The user must hear that, and try again.
            if (refusal.isUnjudged() && refusal.issuer().equals(Telemetry.NO_ISSUER)) {
                throw refusal;
            }
            return null;
        }
    }

    private void revoke(Session session, HttpServletRequest request) {
        Map<@Nullable String, Long> issued = new HashMap<>();
        String access = accessToken(session);
        issued.put(access, lastUse(access, session.accessExpiresAt()));
        issued.put(
                session.genuine() ? session.token().value() : null,
                session.token().expiresAt());
        Session.RefreshToken presented = session.refreshToken().get();
        String refreshToken = presented == null ? null : presented.value();
        // A parallel request may just have traded it for newer tokens.
        for (Grant later : grants.successors(session.issuer(), refreshToken)) {
            String laterAccess = verifier.decrypted(later.accessToken());
            String laterId = verifier.decrypted(later.idToken());
            issued.put(laterAccess, lastUse(laterAccess, later.accessExpiresAt()));
            issued.put(laterId, Grant.expiryOf(laterId));
            refreshToken = later.refreshToken();
        }
        issued.remove(null);
        // Only what is proven gets an entry, or anybody could use up a user's share.
        if ((session.genuine() || session.recorded())
                && revocations.endSession(
                        session.token(), session.identity(), session.recorded(), refreshToken, issued)) {
            events.publish(
                    AuthEvent.Type.LOGOUT, session.genuine() ? session.token().user() : null, request);
        }
        if (refreshToken != null) {
            grants.revoke(session.issuer(), refreshToken);
        }
    }

    /** A JWT works until its own expiry, whatever lifetime came with it. */
    private static long lastUse(@Nullable String accessToken, long expiresAt) {
        return accessToken != null && SignedToken.parse(accessToken) != null ? Grant.expiryOf(accessToken) : expiresAt;
    }

    /** Without a secret it is the holder's word, and a JWT counts only with its signature. */
    private @Nullable String accessToken(Session session) {
        String token = verifier.decrypted(session.accessToken().get());
        try {
            return token == null || cookies.areSealed() || SignedToken.parse(token) == null
                    ? token
                    : verifier.verify(token).value();
        } catch (Refusal forged) {
            return null;
        }
    }

    /** Whose session it was; the ID token is null where something else stood in for it. */
    public record Ended(Issuer issuer, @Nullable String idToken) {

        @Override
        public String toString() {
            return "Ended[" + issuer.iss() + "]";
        }
    }
}
