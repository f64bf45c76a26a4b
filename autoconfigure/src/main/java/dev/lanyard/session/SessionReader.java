package dev.lanyard.session;

import static java.util.Objects.requireNonNull;

import dev.lanyard.cookie.RequestCookies;
import dev.lanyard.error.Refusal;
import dev.lanyard.grant.UserInfoTokens;
import dev.lanyard.revocation.RevocationChecks;
import dev.lanyard.revocation.RevocationKeys;
import dev.lanyard.revocation.SessionIdentity;
import dev.lanyard.token.TokenVerifier;
import dev.lanyard.token.VerifiedToken;
import org.jspecify.annotations.Nullable;

/**
 * Decides what session a request's cookies prove. Their holder can drop and combine them freely.
 *
 * <p>With a secret and no other service, a session is its sealed record and the tokens that the record names. Where the
 * cookies are shared, other tokens count too, and a record speaks for those that continue its session. Without a secret
 * the record proves nothing. It then only hints at a {@code sid} and at when the access token expires.
 */
final class SessionReader {

    private final SessionCookies cookies;
    private final boolean shared;
    private final boolean needsRecord;
    private final TokenVerifier verifier;
    private final UserInfoTokens joined;
    private final RevocationChecks revocations;

    SessionReader(
            SessionCookies cookies,
            boolean shared,
            TokenVerifier verifier,
            UserInfoTokens joined,
            RevocationChecks revocations) {
        this.joined = joined;
        this.cookies = cookies;
        this.shared = shared;
        this.needsRecord = cookies.areSealed() && !shared;
        this.verifier = verifier;
        this.revocations = revocations;
    }

    /** Null without a session cookie. With {@code despiteOutage}, a token that cannot be checked now counts as unproven. */
    @Nullable
    Session read(RequestCookies sent, boolean despiteOutage) {
        String value = sent.get(cookies.name());
        if (value == null) {
            return null;
        }
        String userInfo = cookies.userInfo(sent, value);
        Session session = read(sent, value, userInfo, despiteOutage);
        // The setting may have been turned off since.
        return userInfo == null || UserInfoTokens.needsUserInfo(session.token())
                ? session
                : read(sent, value, null, despiteOutage);
    }

    private Session read(RequestCookies sent, String value, @Nullable String userInfo, boolean despiteOutage) {
        VerifiedToken token;
        try {
            token = verify(value, userInfo);
        } catch (Refusal refusal) {
            if (refusal.isUnjudged() && !despiteOutage) {
                throw refusal;
            }
            // A session outlives the key that signed its token.
            token = withoutSignature(value, userInfo);
            SessionRecord record = cookies.record(sent, token);
            boolean vouched =
                    cookies.areSealed() && record != null && record.tokenHash().equals(SessionRecord.hashOf(token));
            if (!vouched
                    && (needsRecord
                            || hasOtherKeyTerms(record, token)
                            || !(refusal.isUnjudged() || refusal.isKeyUnknown()))) {
                throw refusal;
            }
            return assemble(sent, token, userInfo, record, vouched, 0);
        }
        return assemble(sent, token, userInfo, cookies.record(sent, token), true, token.expiresAt());
    }

    // Only another service can rightly have left out the user info, whose username an endAll may name.
    private VerifiedToken verify(String value, @Nullable String userInfo) {
        if (userInfo != null) {
            return joined.reopen(value, userInfo);
        }
        return shared ? joined.reopenAlone(value) : verifier.verify(value);
    }

    private VerifiedToken withoutSignature(String value, @Nullable String userInfo) {
        if (userInfo != null) {
            return joined.withoutSignature(value, userInfo);
        }
        return shared ? joined.aloneWithoutSignature(value) : verifier.withoutSignature(verifier.parse(value));
    }

    private static boolean hasOtherKeyTerms(@Nullable SessionRecord record, VerifiedToken token) {
        return record != null
                && token.issuer().provenance().isRunTime()
                && record.identity().tokenId().equals(token.id())
                && !record.tokenHash().equals(SessionRecord.hashOf(token));
    }

    // No other kind of service can have written a stand-in.
    private boolean needsRecord(VerifiedToken token) {
        return needsRecord || UserInfoTokens.isStandIn(token.value());
    }

    // A stand-in has no signature that new keys could fail.
    private boolean lacksRecord(VerifiedToken token, @Nullable SessionRecord record) {
        return record == null
                ? needsRecord(token)
                : UserInfoTokens.isStandIn(token.value()) && hasOtherKeyTerms(record, token);
    }

    private Session assemble(
            RequestCookies sent,
            VerifiedToken token,
            @Nullable String userInfo,
            @Nullable SessionRecord found,
            boolean genuine,
            long validUntil) {
        SessionRecord record = found != null && speaksFor(found, token, sent) ? found : null;
        if (lacksRecord(token, record)) {
            throw Refusal.invalid("The cookie that ties the session together is missing or belongs to another session.")
                    .comparing("Lanyard's own cookies, or lanyard.cookie.shared=true", "others")
                    .by(token.issuer());
        }
        boolean recorded = record != null && cookies.areSealed();
        boolean sameToken = record != null && record.identity().tokenId().equals(token.id());
        boolean carried = record != null && recorded && sameToken && genuine && record.carriedUntil() > 0;
        long expiresAt = carried ? requireNonNull(record).carriedUntil() : validUntil;

        return new Session(
                token,
                userInfo,
                genuine,
                identity(token, record, genuine),
                recorded,
                times(token, record, sameToken),
                // Otherwise its holder could shed a claim by dropping a cookie.
                Session.lacksUserInfo(token, userInfo) ? 0 : expiresAt,
                accessExpiry(sent, record, found),
                () -> {
                    SessionCookies.AccessToken access = accessToken(sent, found);
                    return access == null ? null : access.value();
                },
                () -> refreshToken(sent, token, found));
    }

    /** With a secret, only the record says when the user logged in. Without one, it is the holder's word. */
    private Session.Times times(VerifiedToken token, @Nullable SessionRecord record, boolean sameToken) {
        Session.Times known = record != null && sameToken ? record.times() : Session.Times.of(token);
        // Another token may come from an earlier login, with another acr.
        long sealed = record == null
                ? 0
                : Math.min(record.times().loggedInAt(), sameToken ? Long.MAX_VALUE : token.loggedInAt());
        return new Session.Times(
                cookies.areSealed() ? sealed : token.loggedInAt(), known.renewedAt(), known.activeAt());
    }

    private SessionIdentity identity(VerifiedToken token, @Nullable SessionRecord record, boolean genuine) {
        if (record != null && cookies.areSealed()) {
            return record.identity();
        }
        return revocations
                .identityOf(token, genuine, shared)
                .orProviderSession(record == null ? "" : record.identity().providerSession());
    }

    /** Another service leaves our record alone, both when it refreshes the session and when it starts a new one. */
    private boolean speaksFor(SessionRecord record, VerifiedToken token, RequestCookies sent) {
        return record.subject().equals(RevocationKeys.of(token).subject())
                && (record.identity().tokenId().equals(token.id())
                        || (!needsRecord
                                && !record.identity().beganAfter(token)
                                && (!record.identity().isReplacedBy(token)
                                        || names(record, cookies.refreshToken(sent, token)))));
    }

    private SessionCookies.@Nullable AccessToken accessToken(RequestCookies sent, @Nullable SessionRecord record) {
        SessionCookies.AccessToken access = cookies.accessToken(sent);
        if (access == null || record == null || access.hash().equals(record.accessHash())) {
            return access;
        }
        return needsRecord || access.hash().equals(record.refreshHash()) ? null : access;
    }

    private long accessExpiry(RequestCookies sent, @Nullable SessionRecord record, @Nullable SessionRecord found) {
        // No other access token can count, so most requests need not open its cookie.
        if (needsRecord && record != null) {
            return record.accessExpiresAt();
        }
        SessionCookies.AccessToken access = accessToken(sent, found);
        if (record != null && record.accessHash().equals(access == null ? "" : access.hash())) {
            return record.accessExpiresAt();
        }
        return access == null ? Long.MAX_VALUE : access.expiresAt();
    }

    private Session.@Nullable RefreshToken refreshToken(
            RequestCookies sent, VerifiedToken token, @Nullable SessionRecord record) {
        String value = token.issuer().login() == null ? null : cookies.refreshToken(sent, token);
        if (value == null) {
            return null;
        } else if (record == null || !names(record, value)) {
            return needsRecord ? null : new Session.RefreshToken(value, false);
        }
        // It goes only to the issuer that granted it, and renews only its own user.
        return record.subject().equals(RevocationKeys.of(token).subject())
                ? new Session.RefreshToken(
                        value,
                        cookies.areSealed() && record.identity().tokenId().equals(token.id()))
                : null;
    }

    private static boolean names(SessionRecord record, @Nullable String refreshToken) {
        return refreshToken != null && record.refreshHash().equals(SessionRecord.hash(refreshToken));
    }
}
