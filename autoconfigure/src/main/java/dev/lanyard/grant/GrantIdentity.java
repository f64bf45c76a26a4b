package dev.lanyard.grant;

import static java.util.Objects.requireNonNull;

import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.support.Json;
import dev.lanyard.token.SignedToken;
import dev.lanyard.token.TokenVerifier;
import dev.lanyard.token.VerifiedToken;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the token in a grant that says who the user is. */
public final class GrantIdentity {

    private final TokenVerifier verifier;
    private final UserInfoTokens joined;

    public GrantIdentity(TokenVerifier verifier, UserInfoTokens joined) {
        this.verifier = verifier;
        this.joined = joined;
    }

    /** The token without its encryption, as a session holds it. */
    public @Nullable String decrypted(@Nullable String token) {
        return verifier.decrypted(token);
    }

    /** The ID token, checked as OpenID Connect asks, except for its nonce and its times. */
    public VerifiedToken idToken(Issuer issuer, String value, Grant grant, @Nullable String userInfo) {
        VerifiedToken token;
        try {
            token = verify(issuer, value, grant, userInfo);
        } catch (Refusal refusal) {
            throw refusal.isKeyUnknown() ? Refusal.keyNotPublished(issuer) : refusal;
        }
        Map<String, Object> claims = token.user().claims();
        String clientId = requireNonNull(issuer.login()).clientId();
        if (!Json.texts(claims.get("aud")).contains(clientId)
                || !token.isIssuedTo(clientId)
                || !clientId.equals(claims.getOrDefault("azp", clientId))) {
            throw Refusal.invalid("The ID token is for another client.")
                    .comparing(clientId, "aud " + claims.get("aud") + ", azp " + claims.get("azp"))
                    .by(issuer);
        }
        if (!claims.containsKey("exp")) {
            throw Refusal.invalid("The ID token has no expiry.").by(issuer);
        }
        return token;
    }

    /** The access token, if it is a JWT of this issuer that a cookie could hold. Some providers never publish its key, so that is a fault only if the token is {@code needed}. */
    @Nullable
    public VerifiedToken accessToken(Issuer issuer, Grant grant, @Nullable String userInfo, boolean needed) {
        if (grant.accessToken() == null) {
            return null;
        }
        try {
            VerifiedToken token = verify(issuer, grant.accessToken(), grant, userInfo);
            return token.fitsCookie(requireNonNull(issuer.login()).clientId()) ? token : null;
        } catch (Refusal refusal) {
            if (refusal.isUnjudged() || (needed && TokenVerifier.refusesTheUser(refusal))) {
                throw refusal;
            } else if (needed && refusal.isKeyUnknown()) {
                throw Refusal.keyNotPublished(issuer);
            }
            return null;
        }
    }

    private VerifiedToken verify(Issuer issuer, String value, Grant grant, @Nullable String userInfo) {
        SignedToken token = verifier.parse(value);
        Issuer named = verifier.issuerOf(token);
        // The issuer may have changed while the provider was answering. The token is then held to its new terms.
        if (!named.equals(issuer) && !named.equals(verifier.issuers().successorOf(issuer))) {
            throw Refusal.invalid("The token is from another issuer.")
                    .comparing(issuer.iss(), token.iss())
                    .by(issuer);
        }
        try {
            named.expectKey(token.header(), grant.receivedAt());
        } catch (ProviderFault fault) {
            throw Refusal.unavailable(issuer, fault);
        }
        return userInfo == null ? verifier.verify(value) : joined.verify(token, userInfo);
    }
}
