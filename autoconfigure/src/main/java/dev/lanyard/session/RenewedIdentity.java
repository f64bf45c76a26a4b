package dev.lanyard.session;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.grant.Grant;
import dev.lanyard.grant.GrantClient;
import dev.lanyard.grant.GrantIdentity;
import dev.lanyard.grant.UserInfoTokens;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.provider.ProviderMetadata;
import dev.lanyard.provider.ProviderResponse;
import dev.lanyard.revocation.RevocationKeys;
import dev.lanyard.revocation.SessionIdentity;
import dev.lanyard.token.Claims;
import dev.lanyard.token.VerifiedToken;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;

/** Decides who a refreshed session belongs to: never anybody but its old user. */
final class RenewedIdentity {

    private static final Duration DEFAULT_CARRY = Duration.ofMinutes(5);

    private final GrantIdentity identities;
    private final GrantClient grants;
    private final UserInfoTokens joined;
    private final boolean sealed;

    RenewedIdentity(GrantIdentity identities, GrantClient grants, UserInfoTokens joined, boolean sealed) {
        this.grants = grants;
        this.joined = joined;
        this.identities = identities;
        this.sealed = sealed;
    }

    /** The session with the grant's ID token, else its JWT access token, else the old token carried on. */
    Session renew(Session session, boolean bound, Grant grant) {
        SessionIdentity identity =
                session.recorded() ? session.identity() : session.identity().startedBy(grant.receivedAt());
        boolean canCarry = sealed && session.genuine();
        String userInfo =
                UserInfoTokens.needsUserInfo(session.token()) ? grants.userInfo(session.issuer(), grant) : null;
        VerifiedToken fresh = freshToken(session, grant, userInfo, canCarry);
        if (fresh != null) {
            if (!RevocationKeys.of(fresh)
                    .subject()
                    .equals(RevocationKeys.of(session.token()).subject())) {
                throw anotherUser(session, fresh.user().claims().get("sub"));
            }
            return Session.of(fresh, userInfo, identity.renewedBy(fresh), fresh.expiresAt(), grant);
        } else if (!canCarry) {
            String remedy = sealed
                    ? "this session's own, verifiable ID token"
                    : "OAUTH_COOKIE_SECRET, to carry the identity on";
            throw new Refusal(Reason.SESSION_EXPIRED)
                    .comparing("an ID token, a JWT access token, or " + remedy, "none of them")
                    .by(session.issuer());
        } else if (!bound && userInfo == null) {
            confirmUser(session, grant);
        }
        long until = grant.accessExpiresAt() != Long.MAX_VALUE
                ? grant.accessExpiresAt()
                : grant.receivedAt() + DEFAULT_CARRY.toMillis();
        VerifiedToken carried = userInfo == null
                ? session.token()
                : joined.withoutSignature(session.token().value(), userInfo);
        return Session.of(carried, userInfo, identity.renewedBy(carried), until, grant);
    }

    private @Nullable VerifiedToken freshToken(
            Session session, Grant grant, @Nullable String userInfo, boolean canCarry) {
        if (UserInfoTokens.isStandIn(session.token().value())) {
            if (userInfo == null) {
                throw anotherUser(session, "no login.userInfoUrl to ask");
            }
            return joined.standIn(session.issuer(), grant, userInfo);
        }
        String idToken = identities.decrypted(grant.idToken());
        return idToken != null && !isRepeated(idToken, session, grant)
                ? identities.idToken(session.issuer(), idToken, grant, userInfo)
                : identities.accessToken(session.issuer(), grant, userInfo, !canCarry);
    }

    /** Some providers hand back the ID token of the login, however old. */
    private static boolean isRepeated(String idToken, Session session, Grant grant) {
        String old = session.token().value();
        boolean expired = Grant.expiryOf(idToken) <= grant.receivedAt();
        return old.equals(idToken)
                ? expired || !session.genuine()
                : expired && old.equals(session.accessToken().get());
    }

    /** A refresh token that no record names fits beside anybody's ID token, so the provider is asked whose it is. */
    private static void confirmUser(Session session, Grant grant) {
        Issuer issuer = session.issuer();
        try {
            String url = issuer.metadata().find(ProviderMetadata.Endpoint.USER_INFO);
            if (url == null) {
                throw anotherUser(session, "no userinfo endpoint to ask");
            }
            ProviderResponse answer = issuer.client()
                    .waitFor(
                            () -> issuer.client().getAs("user_info", url, requireNonNullElse(grant.accessToken(), "")));
            boolean rejected = answer.status() == HttpStatus.UNAUTHORIZED.value()
                    || answer.status() == HttpStatus.FORBIDDEN.value();
            String subject = rejected ? null : Claims.identifier(answer.json().get("sub"));
            if (subject == null
                    || !subject.equals(session.token().user().claims().get("sub"))) {
                throw anotherUser(session, subject);
            }
        } catch (ProviderFault fault) {
            throw Refusal.unavailable(issuer, fault);
        }
    }

    private static Refusal anotherUser(Session session, @Nullable Object actual) {
        return new Refusal(Reason.SESSION_EXPIRED, "The refresh did not name the same user.")
                .comparing(session.token().user().claims().get("sub"), actual)
                .by(session.issuer());
    }
}
