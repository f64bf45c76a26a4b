package dev.lanyard.authentication;

import dev.lanyard.revocation.SessionIdentity;
import dev.lanyard.token.VerifiedToken;
import org.jspecify.annotations.Nullable;

/**
 * What a user was admitted on, for the checks that come after authentication. Times are epoch milliseconds.
 *
 * @param session null unless the token is a cookie session's
 * @param loggedInAt when the user last proved who they are; zero if that is not known
 * @param expiresAt when its tokens expire
 * @param endsAt when the session reaches its maximum lifetime
 */
public record Standing(
        VerifiedToken token, @Nullable SessionIdentity session, long loggedInAt, long expiresAt, long endsAt) {}
