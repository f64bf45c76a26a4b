package dev.lanyard.sample.indieauth;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.lanyard.AuthExcepted;
import dev.lanyard.AuthInfo;
import dev.lanyard.RateLimit;
import dev.lanyard.Sessions;
import dev.lanyard.TokenSigner;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.core.OAuth2AuthorizationException;
import org.springframework.security.oauth2.core.OAuth2Error;
import org.springframework.security.oauth2.server.resource.BearerTokenError;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** Trades codes and refresh tokens for tokens (RFC 6749), and revokes them (RFC 7009). Their kinds are in indieauth.properties. */
@AuthExcepted
@RestController
@RequestMapping(path = "/indieauth", produces = MediaType.APPLICATION_JSON_VALUE)
class TokenEndpoint {
    static final String CODE = "app-code";
    private static final String ACCESS = "app-access";
    private static final String REFRESH = "app-refresh";

    private final TokenSigner signer;
    private final Sessions sessions;

    TokenEndpoint(TokenSigner signer, Sessions sessions) {
        this.signer = signer;
        this.sessions = sessions;
    }

    /** Each spent code and refresh token is remembered, so their number needs a limit. */
    @RateLimit(limit = 120, window = "1h")
    @PostMapping("/token")
    Tokens token(HttpServletRequest form) {
        return switch (required(form, "grant_type")) {
            case "authorization_code" -> redeemCode(form);
            case "refresh_token" -> refresh(form);
            default -> throw error("unsupported_grant_type", "Use authorization_code or refresh_token.");
        };
    }

    private Tokens redeemCode(HttpServletRequest form) {
        String code = required(form, "code");
        String redirectUri = required(form, "redirect_uri");
        String verifier = required(form, "code_verifier");
        AuthInfo grant = verify(CODE, code, required(form, "client_id"));
        if (!redirectUri.equals(grant.claims().get("redirect_uri"))) {
            throw error("invalid_grant", "The code was issued for another redirect_uri.");
        } else if (!verifier.matches("[\\w.~-]{43,128}")
                || !Approval.sha256(verifier).equals(grant.claims().get("code_challenge"))) {
            throw error("invalid_grant", "The code_verifier does not match the code_challenge.");
        }
        Approval approval = spend(CODE, code);
        return tokensFor(approval, approval);
    }

    private Tokens refresh(HttpServletRequest form) {
        String token = required(form, "refresh_token");
        List<String> asked = Approval.scopesIn(optional(form, "scope"));
        if (!Approval.of(verify(REFRESH, token, required(form, "client_id")))
                .scopes()
                .containsAll(asked)) {
            throw error("invalid_scope", "The user did not approve that scope.");
        }
        Approval approval = spend(REFRESH, token);
        return tokensFor(asked.isEmpty() ? approval : approval.limitedTo(asked), approval);
    }

    /** {@code endToken} takes any token of a trusted issuer, even a forged one. So it gets only those that verify. */
    @RateLimit(limit = 120, window = "1h")
    @PostMapping("/revoke")
    void revoke(HttpServletRequest form) {
        String token = required(form, "token");
        for (String kind : List.of(ACCESS, REFRESH)) {
            if (unlessInvalid(() -> signer.verify(kind, token)) != null) {
                sessions.endToken(token);
            }
        }
    }

    /** {@code verify} does not spend it, so a request that fails a check costs the real app nothing. */
    private AuthInfo verify(String kind, String token, String clientId) {
        AuthInfo grant = unlessInvalid(() -> signer.verify(kind, token));
        if (grant == null || !clientId.equals(grant.clientId())) {
            throw invalidGrant();
        }
        return grant;
    }

    private Approval spend(String kind, String token) {
        AuthInfo grant = unlessInvalid(() -> signer.redeem(kind, token));
        if (grant == null) {
            throw invalidGrant();
        }
        return Approval.of(grant);
    }

    /** A 429 or a 503 says nothing about the token, and is left for Lanyard to answer. */
    private static @Nullable AuthInfo unlessInvalid(Supplier<AuthInfo> check) {
        try {
            return check.get();
        } catch (OAuth2AuthenticationException e) {
            if (e.getError() instanceof BearerTokenError error && error.getHttpStatus() != HttpStatus.UNAUTHORIZED) {
                throw e;
            }
            return null;
        }
    }

    private Tokens tokensFor(Approval access, Approval refresh) {
        return new Tokens(
                signer.sign(ACCESS, access.subject(), access.claims()),
                "Bearer",
                signer.lifetime(ACCESS).toSeconds(),
                signer.sign(REFRESH, refresh.subject(), refresh.claims()),
                access.scope(),
                access.me());
    }

    private static String required(HttpServletRequest form, String name) {
        String value = optional(form, name);
        if (value == null || value.isEmpty()) {
            throw error("invalid_request", "The form has no " + name + ".");
        }
        return value;
    }

    private static @Nullable String optional(HttpServletRequest form, String name) {
        String[] values = form.getParameterValues(name);
        if (form.getQueryString() != null || (values != null && values.length > 1)) {
            throw error("invalid_request", "Send each parameter once, in the body.");
        }
        return values == null ? null : values[0];
    }

    private static OAuth2AuthorizationException invalidGrant() {
        return error("invalid_grant", "It is unknown, expired, used, revoked or another client's.");
    }

    private static OAuth2AuthorizationException error(String code, String description) {
        return new OAuth2AuthorizationException(new OAuth2Error(code, description, null));
    }

    @ExceptionHandler
    ResponseEntity<Map<String, String>> answer(OAuth2AuthorizationException failure) {
        OAuth2Error error = failure.getError();
        return ResponseEntity.badRequest()
                .body(Map.of(
                        "error", error.getErrorCode(), "error_description", String.valueOf(error.getDescription())));
    }

    /** The token response. Spring MVC logs bodies at DEBUG, hence its toString(). */
    record Tokens(
            @JsonProperty("access_token") String accessToken,
            @JsonProperty("token_type") String tokenType,
            @JsonProperty("expires_in") long expiresIn,
            @JsonProperty("refresh_token") String refreshToken,
            String scope,
            String me) {
        @Override
        public String toString() {
            return "Tokens";
        }
    }
}
