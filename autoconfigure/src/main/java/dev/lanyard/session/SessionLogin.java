package dev.lanyard.session;

import static java.util.Objects.requireNonNull;

import dev.lanyard.AuthInfo;
import dev.lanyard.error.Refusal;
import dev.lanyard.grant.Grant;
import dev.lanyard.grant.GrantClient;
import dev.lanyard.grant.GrantIdentity;
import dev.lanyard.grant.UserInfoTokens;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.IssuerType;
import dev.lanyard.issuer.LoginClient;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.revocation.SessionIdentity;
import dev.lanyard.support.Hashes;
import dev.lanyard.support.Json;
import dev.lanyard.support.LogText;
import dev.lanyard.token.VerifiedToken;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns the grant of a login into a session. */
public final class SessionLogin {

    private static final Logger log = LoggerFactory.getLogger(SessionLogin.class);

    private final Set<String> withoutRefresh = ConcurrentHashMap.newKeySet();
    private final GrantIdentity identities;
    private final GrantClient grants;
    private final UserInfoTokens joined;
    private final SessionCookies cookies;
    private final Consumer<VerifiedToken> vouch;
    private final SessionStarts starts;
    private final SessionAdmission admission;

    SessionLogin(
            GrantIdentity identities,
            GrantClient grants,
            UserInfoTokens joined,
            SessionCookies cookies,
            Consumer<VerifiedToken> vouch,
            SessionStarts starts,
            SessionAdmission admission) {
        this.identities = identities;
        this.cookies = cookies;
        this.vouch = vouch;
        this.grants = grants;
        this.joined = joined;
        this.starts = starts;
        this.admission = admission;
    }

    /**
     * Runs every check that later requests will, so that a login never leads to a refusal and another login.
     *
     * @param beforeCookies runs once for a login, and may refuse it
     */
    public Started start(
            Issuer issuer,
            Grant grant,
            String nonce,
            Consumer<AuthInfo> beforeCookies,
            HttpServletRequest request,
            HttpServletResponse response) {
        LoginClient login = requireNonNull(issuer.login());
        // Never by the answer: a visitor can take openid out of the authorization URL.
        boolean plain = issuer.type() == IssuerType.USER_INFO;
        String userInfo = plain || login.mergeUserInfo() ? grants.userInfo(issuer, grant) : null;
        VerifiedToken token = plain
                ? joined.standIn(issuer, grant, requireNonNull(userInfo))
                : signedToken(issuer, grant, userInfo, nonce);
        Function<SessionIdentity, Session> sessionOf =
                identity -> Session.of(token, userInfo, identity, token.expiresAt(), grant);
        AtomicReference<@Nullable AuthInfo> admitted = new AtomicReference<>();
        Session session = sessionOf.apply(starts.start(token, grant, nonce, identity -> {
            vouch.accept(token);
            AuthInfo user = admission.admit(sessionOf.apply(identity)).user();
            beforeCookies.accept(user);
            admitted.set(user);
        }));
        AuthInfo first = admitted.get();
        Started started = first != null
                ? new Started(first, false)
                : new Started(admission.admit(session).user(), true);
        cookies.write(session, grant.refreshToken(), true, request, response);
        if (grant.refreshToken() == null
                && !plain
                && withoutRefresh.size() < TrustedIssuers.MAX_SHOWN
                && withoutRefresh.add(issuer.iss())) {
            log.warn(
                    "{} gave no refresh token, so its sessions end with their first token. Allow the refresh grant for this client; some providers also want login.parameters.prompt=consent.",
                    LogText.of(issuer.iss()));
        }
        return started;
    }

    private VerifiedToken signedToken(Issuer issuer, Grant grant, @Nullable String userInfo, String nonce) {
        LoginClient login = requireNonNull(issuer.login());
        if (grant.idToken() == null && !login.pkce() && login.requireNonce()) {
            throw Refusal.invalid("There is no ID token, so nothing ties the code to this login.")
                    .comparing("an ID token with the nonce, or PKCE", "neither")
                    .by(issuer);
        } else if (grant.idToken() == null) {
            VerifiedToken token = identities.accessToken(issuer, grant, userInfo, true);
            if (token == null) {
                throw Refusal.invalid("There is no ID token, and the access token is no JWT that can be verified here.")
                        .comparing("one of them, or an issuer of type userInfo", "neither")
                        .by(issuer);
            }
            return token;
        }
        VerifiedToken token = identities.idToken(issuer, grant.idToken(), grant, userInfo);
        Object returned = token.user().claims().get("nonce");
        if (returned == null && login.requireNonce()) {
            throw Refusal.invalid("The ID token has no nonce.")
                    .comparing("the login's nonce, or login.requireNonce=false", "none")
                    .by(issuer);
        } else if (returned != null
                && !Hashes.same(nonce, Json.text(token.user().claims(), "nonce"))) {
            throw Refusal.invalid("The ID token's nonce is not this login's.").by(issuer);
        }
        return token;
    }

    /** A session's user, and whether an earlier request had already started it. */
    public record Started(AuthInfo user, boolean repeated) {}
}
