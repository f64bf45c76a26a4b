package dev.lanyard.login;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.AuthEvent;
import dev.lanyard.AuthInfo;
import dev.lanyard.authentication.TokenValidator;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.LoginClient;
import dev.lanyard.revocation.RevocationService;
import dev.lanyard.route.BuiltInRoute;
import dev.lanyard.support.Json;
import dev.lanyard.token.SignedToken;
import dev.lanyard.token.TokenVerifier;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Map;
import org.springframework.http.HttpHeaders;
import org.springframework.util.StringUtils;

/** Ends the sessions that a provider's logout token names (OpenID Connect Back-Channel Logout 1.0). */
final class BackchannelLogoutController implements BuiltInRoute.Handler {

    private static final String EVENT = "http://schemas.openid.net/event/backchannel-logout";

    private final TokenVerifier verifier;
    private final TokenValidator admission;
    private final RevocationService revocations;
    private final LoginSite site;

    BackchannelLogoutController(
            TokenVerifier verifier, TokenValidator admission, RevocationService revocations, LoginSite site) {
        this.verifier = verifier;
        this.admission = admission;
        this.revocations = revocations;
        this.site = site;
    }

    @Override
    public void handle(HttpServletRequest request, HttpServletResponse response) {
        response.setHeader(HttpHeaders.CACHE_CONTROL, "no-store");
        try {
            SignedToken token = verifier.parse(requireNonNullElse(request.getParameter("logout_token"), ""));
            site.binding().prepare(request);
            Issuer issuer = verifier.issuerOf(token);
            verifier.checkSignature(issuer, token);
            checkPurpose(token);
            checkClaims(issuer, token.claims());
            revocations.applyLogoutToken(issuer, token);
            String subject = Json.text(token.claims(), "sub");
            site.events()
                    .publish(
                            AuthEvent.Type.LOGOUT,
                            StringUtils.hasText(subject)
                                    ? AuthInfo.builder(issuer.issFor(Json.text(token.claims(), "tid")), subject)
                                            .claims(token.claims())
                                            .build()
                                    : null,
                            request);
        } catch (Refusal refusal) {
            throw refusal.as(Reason.LOGOUT_TOKEN_INVALID);
        }
    }

    private static void checkPurpose(SignedToken token) {
        String type = token.type();
        require(type == null || type.equals("jwt") || type.equals("logout+jwt"), "Its typ is another kind of token's.");
        require(
                token.claims().get("events") instanceof Map<?, ?> named && named.get(EVENT) instanceof Map,
                "It has no logout event.");
        require(!token.claims().containsKey("nonce"), "It has a nonce.");
    }

    private void checkClaims(Issuer issuer, Map<String, Object> claims) {
        LoginClient login = issuer.login();
        require(
                login != null
                        && Json.texts(claims.get("aud")).contains(login.clientId())
                        && login.clientId().equals(claims.getOrDefault("azp", login.clientId())),
                "It is for another client.");
        require(
                Json.text(claims, "sid") != null || Json.text(claims, "sub") != null,
                "It names neither a session nor a user.");
        require(Json.text(claims, "jti") != null, "It has no jti.");
        require(
                !admission.isAhead(Math.max(Json.millis(claims, "iat", Long.MAX_VALUE), Json.millis(claims, "nbf", 0))),
                "Its iat is missing, or it is not valid yet.");
        require(!admission.isPast(Json.millis(claims, "exp", 0)), "Its exp is missing or past.");
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw Refusal.invalid(otherwise);
        }
    }
}
