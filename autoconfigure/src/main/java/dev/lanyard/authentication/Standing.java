package dev.lanyard.authentication;

import org.jspecify.annotations.Nullable;
import dev.lanyard.revocation.SessionIdentity;
import dev.lanyard.token.VerifiedToken;

/**
 * What a user was admitted on, for connections that outlive their request. Times are epoch milliseconds.
 *
 * @param session null unless the token is a cookie session's
 * @param endsAt when the session reaches its maximum lifetime
 */
record Standing(VerifiedToken token, @Nullable SessionIdentity session, long expiresAt, long endsAt) {}
