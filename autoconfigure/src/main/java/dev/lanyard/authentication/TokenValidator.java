package dev.lanyard.authentication;

import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.LoginClient;
import dev.lanyard.revocation.RevocationChecks;
import dev.lanyard.revocation.RevocationService;
import dev.lanyard.revocation.SessionIdentity;
import dev.lanyard.token.VerifiedToken;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The checks that run on every request, whether or not the token was in the cache. */
public final class TokenValidator {

    private final RevocationChecks revocations;
    private final UnifiedAuthValidator central;
    private final ApplicationValidators application;
    private final long skew;
    private final Clock clock;

    public TokenValidator(
            RevocationService revocations,
            UnifiedAuthValidator central,
            ApplicationValidators application,
            Duration skew,
            Clock clock) {
        this.revocations = revocations.checks();
        this.central = central;
        this.application = application;
        this.skew = skew.toMillis();
        this.clock = clock;
    }

    /** Admits a token from a header; {@code proving} says that its sender's proof is checked next. */
    public void admitBearer(VerifiedToken token, boolean proving) {
        admit(token, token.expiresAt(), token.isForUs(), proving, revocations.covers(token));
    }

    /** Admits a token that is a cookie's whole content. One issued to the login client need not match the lists. */
    public void admitCookie(VerifiedToken token, @Nullable String loginClient) {
        admit(token, token.expiresAt(), token.fitsCookie(loginClient), false, revocations.covers(token));
    }

    /** Admits a session's token until the token's expiry, or the later one to which the session was carried on. */
    public void admitSession(VerifiedToken token, SessionIdentity session, long expiresAt) {
        LoginClient login = token.issuer().login();
        admit(
                token,
                expiresAt,
                token.fitsCookie(login == null ? null : login.clientId()),
                false,
                revocations.covers(token, session));
    }

    /** The part of admission that must hold before an expired session is renewed. */
    public void checkVetoes(VerifiedToken token, boolean genuine) {
        if (genuine) {
            application.checkVetoes(token);
        } else if (application.hasVetoes()) {
            // Whoever holds the cookies could have rewritten the claims that the veto looks at.
            throw new Refusal(Reason.SESSION_EXPIRED, "Its token can no longer be checked.").by(token.issuer());
        }
    }

    boolean hasEnded(Standing standing) {
        SessionIdentity session = standing.session();
        return clock.millis() >= standing.endsAt()
                || (session == null
                        ? revocations.covers(standing.token())
                        : revocations.covers(standing.token(), session));
    }

    /** An outage at Unified Auth is no veto. */
    boolean isVetoed(VerifiedToken token) {
        try {
            application.checkVetoes(token);
            central.check(token);
            return application.hasWithdrawnTrust(token);
        } catch (Refusal refusal) {
            return !refusal.isUnjudged();
        }
    }

    /** Whether a time has passed, allowing for clock skew. */
    public boolean isPast(long millis) {
        return clock.millis() - skew >= millis;
    }

    /** Whether a time is still to come, allowing for clock skew. */
    public boolean isAhead(long millis) {
        return clock.millis() + skew < millis;
    }

    private void admit(VerifiedToken token, long expiresAt, boolean forUs, boolean proving, boolean ended) {
        try {
            if (isPast(expiresAt)) {
                throw new Refusal(Reason.TOKEN_EXPIRED)
                        .comparing("exp after " + clock.instant(), Instant.ofEpochMilli(expiresAt));
            } else if (isAhead(token.validFrom())) {
                throw Refusal.invalid("It is not valid yet.")
                        .comparing("nbf and iat before " + clock.instant(), Instant.ofEpochMilli(token.validFrom()));
            } else if (!forUs) {
                throw token.wrongRecipient();
            } else if (token.isSenderBound() && !(proving && DpopProofs.suffice(token))) {
                throw Refusal.invalid("It is bound to a sender, whose proof is missing.");
            } else if (ended) {
                throw new Refusal(Reason.TOKEN_REVOKED);
            }
            central.check(token);
            application.check(token);
        } catch (Refusal refusal) {
            throw refusal.by(token.issuer());
        }
    }
}
