package dev.lanyard.session;

import dev.lanyard.token.VerifiedToken;

/**
 * What has happened to a session, in epoch milliseconds.
 *
 * @param loggedInAt the {@code auth_time} of its login, or zero. Some providers change or drop it at a refresh.
 * @param renewedAt when it got its tokens
 * @param activeAt when it had last been used by then. A mere inquiry renews it, but is no use of it.
 */
record SessionTimes(long loggedInAt, long renewedAt, long activeAt) {

    /** As far as a token shows them. */
    static SessionTimes of(VerifiedToken token) {
        return new SessionTimes(token.loggedInAt(), token.issuedAt(), token.issuedAt());
    }
}
