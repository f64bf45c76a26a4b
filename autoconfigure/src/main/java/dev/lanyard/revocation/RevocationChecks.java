package dev.lanyard.revocation;

import dev.lanyard.issuer.Issuer;
import dev.lanyard.store.RevocationList;
import dev.lanyard.support.Json;
import dev.lanyard.token.VerifiedToken;

/** Says whether a token or a session has been ended. It only reads this instance's list. */
public final class RevocationChecks {

    private final RevocationList list;
    private final long skew;

    RevocationChecks(RevocationList list, long skew) {
        this.list = list;
        this.skew = skew;
    }

    /** For a token that stands alone, and so is as old as it says. */
    public boolean covers(VerifiedToken token) {
        if (list.isEmpty()) {
            return false;
        }
        long cutoff = latestCutoff(token);
        return list.contains(RevocationKeys.of(token).token())
                || (token.issuedAt() <= cutoff && knownStart(token) <= cutoff);
    }

    public boolean covers(VerifiedToken token, SessionIdentity session) {
        if (list.isEmpty()) {
            return false;
        }
        RevocationKeys keys = RevocationKeys.of(token);
        return list.contains(keys.token())
                || isListed(token, session.id())
                || isListed(token, session.tokenId())
                || session.startedAt() <= userCutoff(token)
                || session.subjectStartedAt() <= subjectCutoff(token)
                || session.providerSessionStartedAt()
                        <= Math.max(list.cutoff(keys.providerSession()), list.cutoff(session.providerSession()))
                || Version1Format.coversUnproven(list, token, session);
    }

    /** Only a refreshed token shows which provider session a refresh token is from, whatever cookies came with it. */
    public boolean coversRefreshed(VerifiedToken fresh, SessionIdentity session) {
        String sid = RevocationKeys.of(fresh).providerSession();
        return covers(fresh, session) || (!sid.equals(session.providerSession()) && list.contains(sid));
    }

    public boolean coversRefreshToken(Issuer issuer, String refreshToken) {
        return list.contains(RevocationKeys.key(issuer, "refresh", refreshToken));
    }

    /** Whether an iat on the provider's clock, which may be ahead, could lie before an {@code endAll} on ours. */
    public boolean mayCover(VerifiedToken token) {
        long cutoff = userCutoff(token);
        return token.issuedAt() - skew <= cutoff && knownStart(token) <= cutoff;
    }

    /**
     * A session that no sealed record speaks for, as far as its token does. A refresh renews {@code iat}, so only {@code auth_time} can show that a login came after the end of its {@code sid}.
     *
     * @param shared whether a service that knows nothing of {@code endAll} may have refreshed it
     */
    public SessionIdentity identityOf(VerifiedToken token, boolean genuine, boolean shared) {
        String id = token.id();
        long unproven = SessionIdentity.UNPROVEN;
        String sid = RevocationKeys.of(token).providerSession();
        if (!genuine) {
            return new SessionIdentity(id, token.id(), sid, unproven, unproven, unproven);
        }
        long known = knownStart(token);
        long authTime = Json.millis(token.user().claims(), "auth_time", unproven);
        long start = authTime == unproven ? token.issuedAt() : authTime;
        return new SessionIdentity(
                id,
                token.id(),
                sid,
                Math.max(known, shared ? start : token.issuedAt()),
                Math.max(known, start),
                Math.max(known, authTime));
    }

    long userCutoff(VerifiedToken token) {
        return Math.max(list.cutoff(RevocationKeys.of(token).username()), Version1Format.issuerCutoff(list, token));
    }

    /** A tenant's cutoff stands in for those of its subjects, and so goes by the same clock. */
    long subjectCutoff(VerifiedToken token) {
        return Math.max(list.cutoff(RevocationKeys.of(token).subject()), tenantCutoff(token.issuer()));
    }

    long tenantCutoff(Issuer issuer) {
        return issuer.provenance().isRunTime() ? list.cutoff(RevocationKeys.ofTenant(issuer)) : RevocationList.NONE;
    }

    long latestCutoff(VerifiedToken token) {
        long providerSession = list.cutoff(RevocationKeys.of(token).providerSession());
        return Math.max(userCutoff(token), Math.max(subjectCutoff(token), providerSession));
    }

    private long knownStart(VerifiedToken token) {
        return list.isEmpty() ? RevocationList.NONE : list.cutoff(RevocationKeys.ofIssue(token.issuer(), token.id()));
    }

    private boolean isListed(VerifiedToken token, String otherTokenId) {
        return !otherTokenId.equals(token.id()) && list.contains(RevocationKeys.ofToken(token.issuer(), otherTokenId));
    }
}
