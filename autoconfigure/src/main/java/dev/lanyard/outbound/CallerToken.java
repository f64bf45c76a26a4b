package dev.lanyard.outbound;

import dev.lanyard.AuthInfo;
import dev.lanyard.authentication.AuthenticationFactory;
import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.LoginClient;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.support.Json;
import dev.lanyard.token.SignedToken;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;

/**
 * The caller's access token, for an exchange.
 *
 * @param iss the issuer that made it, with the caller's tenant filled in
 * @param expiresAt epoch milliseconds; the largest long when nothing says
 */
record CallerToken(String value, String iss, long expiresAt) {
    private static final String BOUND = "cnf";

    /** Null if the caller has no token that another service could use. A bound one is useless without the caller's key. */
    static @Nullable String toForward(@Nullable Authentication caller, TrustedIssuers issuers) {
        AuthInfo user = UserAuthentication.userOf(caller);
        return user == null || user.claims().containsKey(BOUND) ? null : accessTokenOf(caller, user, issuers);
    }

    /** Throws a {@link TokenFailure} unless the caller has a token that may be exchanged. */
    static CallerToken toExchange(@Nullable Authentication caller, TrustedIssuers issuers) {
        AuthInfo user = UserAuthentication.userOf(caller);
        if (user == null) {
            throw new TokenFailure(
                    "it acts for the caller, and this thread has none. On another thread, pass the user on with RunAsUser.");
        }
        UserAuthentication ours = caller instanceof UserAuthentication known ? known : null;
        if (ours != null && ours.hasEnded()) {
            throw new TokenFailure("the caller's token or session has been ended.");
        }
        String token = accessTokenOf(caller, user, issuers);
        if (token == null) {
            throw new TokenFailure(
                    "the caller has no access token to exchange. An API key or an ID token is never exchanged.");
        }
        // Its issuer cannot open what it encrypted for us.
        SignedToken jwt = SignedToken.open(token, issuers);
        Map<String, Object> claims = jwt == null ? Map.of() : jwt.claims();
        if (user.claims().containsKey(BOUND) || claims.containsKey(BOUND)) {
            throw new TokenFailure("the caller's token is bound to the caller's key, so it is never exchanged.");
        }
        return new CallerToken(
                jwt == null ? token : jwt.value(),
                user.issuer().iss(),
                Math.min(Json.millis(claims, "exp", Long.MAX_VALUE), expiryOf(ours, user)));
    }

    // A session's user who was passed on to a job is no longer marked as a session, but still has the access token.
    private static @Nullable String accessTokenOf(
            @Nullable Authentication caller, AuthInfo user, TrustedIssuers issuers) {
        UserAuthentication ours = caller instanceof UserAuthentication known ? known : null;
        if (user.accessToken() != null || (ours != null && ours.isOauthSession())) {
            return user.accessToken();
        }
        boolean passedOn = ours == null || ours.issuer().equals(AuthenticationFactory.APPLICATION);
        return passedOn && user.token() != null && hasIdToken(user, issuers) ? null : user.token();
    }

    /** For a user who was passed on, only the claims can tell that a session has lost its access token. */
    private static boolean hasIdToken(AuthInfo user, TrustedIssuers issuers) {
        Issuer issuer = issuers.named(user.issuer().iss());
        LoginClient login = issuer == null ? null : issuer.login();
        return login != null
                && user.scope() == null
                && Json.texts(user.claims().get("aud")).contains(login.clientId());
    }

    // A session may have been carried on past the "exp" of its claims.
    private static long expiryOf(@Nullable UserAuthentication ours, AuthInfo user) {
        return ours != null && ours.isOauthSession()
                ? ours.expiresAt()
                : Json.millis(user.claims(), "exp", Long.MAX_VALUE);
    }

    @Override
    public String toString() {
        return "CallerToken[iss=" + iss + "]";
    }
}
