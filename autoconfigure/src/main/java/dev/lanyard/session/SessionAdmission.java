package dev.lanyard.session;

import dev.lanyard.authentication.AuthenticationFactory;
import dev.lanyard.authentication.Standing;
import dev.lanyard.authentication.TokenValidator;
import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.revocation.RevocationChecks;
import dev.lanyard.token.VerifiedToken;
import java.time.Clock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The checks that a session passes on every request, and before every refresh. */
final class SessionAdmission {

    private final RevocationChecks revocations;
    private final TokenValidator tokens;
    private final AuthenticationFactory authentications;
    private final SessionProperties lifetimes;
    private final Clock clock;

    SessionAdmission(
            RevocationChecks revocations,
            TokenValidator tokens,
            AuthenticationFactory authentications,
            SessionProperties lifetimes,
            Clock clock) {
        this.lifetimes = lifetimes;
        this.revocations = revocations;
        this.tokens = tokens;
        this.authentications = authentications;
        this.clock = clock;
    }

    boolean hasEnded(Session session) {
        return revocations.covers(session.token(), session.identity());
    }

    UserAuthentication admit(Session session) {
        if (session.identityExpiresAt() == 0) {
            String cause = Session.lacksUserInfo(session.token(), session.userInfo())
                    ? "Its cookies lack their user info"
                    : "No key of its issuer made its signature";
            throw Refusal.invalid(cause + ", and the session cannot be renewed.")
                    .by(session.issuer());
        }
        tokens.admitSession(session.token(), session.identity(), session.identityExpiresAt());
        Supplier<@Nullable String> accessToken =
                clock.millis() >= session.accessExpiresAt() ? () -> null : session.accessToken();
        return authentications.of(
                new Standing(
                        session.token(),
                        session.identity(),
                        session.times().loggedInAt(),
                        session.expiresAt(),
                        lifetimes.maxEndOf(session)),
                accessToken);
    }

    void checkVetoes(Session session) {
        tokens.checkVetoes(session.token(), session.genuine());
    }

    /** {@code fresh} is the token that the refresh brought, once there is one. */
    void checkRenewable(Session session, String refreshToken, @Nullable VerifiedToken fresh) {
        if (hasEnded(session)
                || revocations.coversRefreshToken(session.issuer(), refreshToken)
                || (!session.recorded() && revocations.mayCover(session.token()))
                || (fresh != null && revocations.coversRefreshed(fresh, session.identity()))) {
            throw new Refusal(Reason.TOKEN_REVOKED).by(session.issuer());
        }
    }
}
