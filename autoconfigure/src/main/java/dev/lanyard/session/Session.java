package dev.lanyard.session;

import dev.lanyard.grant.Grant;
import dev.lanyard.grant.UserInfoTokens;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.revocation.SessionIdentity;
import dev.lanyard.token.VerifiedToken;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A cookie session. Times are epoch milliseconds.
 *
 * @param userInfo the JSON whose claims the token has been joined with, if any
 * @param genuine whether a signature or a sealed record shows that the issuer made the token; if not, it only says where to refresh
 * @param recorded whether the identity comes from a sealed record; if not, it is no more than the token shows
 * @param identityExpiresAt until when the token identifies the user; zero when it must be renewed first
 * @param accessToken decrypted only when it is needed
 * @param refreshToken likewise
 */
record Session(
        VerifiedToken token,
        @Nullable String userInfo,
        boolean genuine,
        SessionIdentity identity,
        boolean recorded,
        Times times,
        long identityExpiresAt,
        long accessExpiresAt,
        Supplier<@Nullable String> accessToken,
        Supplier<@Nullable RefreshToken> refreshToken) {

    /** A session with the tokens of a grant. */
    static Session of(
            VerifiedToken token,
            @Nullable String userInfo,
            SessionIdentity identity,
            long identityExpiresAt,
            Grant grant) {
        String refreshToken = grant.refreshToken();
        return new Session(
                token,
                userInfo,
                true,
                identity,
                true,
                new Times(token.loggedInAt(), grant.receivedAt(), grant.receivedAt()),
                identityExpiresAt,
                grant.accessExpiresAt(),
                grant::accessToken,
                () -> refreshToken == null ? null : new RefreshToken(refreshToken, true));
    }

    static boolean lacksUserInfo(VerifiedToken token, @Nullable String userInfo) {
        return userInfo == null && UserInfoTokens.needsUserInfo(token);
    }

    /**
     * This session as the renewal of an earlier one. A token that nobody could verify may claim any login, and a refresh
     * token that is not bound may come from an older one.
     */
    Session renewing(Session earlier, boolean bound, long activeAt) {
        long loggedInAt = Math.min(earlier.times.loggedInAt(), bound ? Long.MAX_VALUE : times.loggedInAt());
        Times kept = new Times(earlier.genuine || earlier.recorded ? loggedInAt : 0, times.renewedAt(), activeAt);
        return new Session(
                token,
                userInfo,
                genuine,
                identity,
                recorded,
                kept,
                identityExpiresAt,
                accessExpiresAt,
                accessToken,
                refreshToken);
    }

    Issuer issuer() {
        return token.issuer();
    }

    long expiresAt() {
        return Math.min(identityExpiresAt, accessExpiresAt);
    }

    @Override
    public String toString() {
        return "Session[" + token.user() + "]";
    }

    /** A refresh token; {@code bound} says that a sealed record ties it to the session's very ID token. */
    record RefreshToken(String value, boolean bound) {

        @Override
        public String toString() {
            return "RefreshToken[bound=" + bound + "]";
        }
    }

    /**
     * What has happened to a session, in epoch milliseconds.
     *
     * @param loggedInAt the {@code auth_time} of its login, or zero. Some providers change or drop it at a refresh.
     * @param renewedAt when it got its tokens
     * @param activeAt when it had last been used by then. A mere inquiry renews it, but is no use of it.
     */
    record Times(long loggedInAt, long renewedAt, long activeAt) {

        /** As far as a token shows them. */
        static Times of(VerifiedToken token) {
            return new Times(token.loggedInAt(), token.issuedAt(), token.issuedAt());
        }
    }
}
