package dev.lanyard.error;

import java.util.Locale;
import org.springframework.http.HttpStatus;

/** Why a request was refused. The lower-case name is the stable error code. */
public enum Reason {
    TOKEN_MISSING(401, "This route needs a user, and the request has no credentials."),
    TOKEN_EXPIRED(401, "The token has expired."),
    TOKEN_INVALID(401, "The token is not valid here."),
    TOKEN_REVOKED(401, "The token or its session has been ended."),
    ISSUER_UNTRUSTED(401, "The token comes from an issuer that is not trusted."),
    SESSION_EXPIRED(401, "The session could not be renewed. Log in again."),
    SESSION_TOO_LARGE(400, "The provider's tokens are too large for this server's cookies."),
    PROOF_INVALID(401, "The DPoP proof is missing or not valid."),
    CREDENTIALS_INVALID(401, "The credentials are not valid."),
    CREDENTIALS_NOT_READ(401, "A user is needed, but credentials are not read on this route."),
    SECOND_CREDENTIAL_MISSING(401, "This route needs a second credential, which the request lacks."),
    SECOND_CREDENTIAL_INVALID(401, "The request's second credential is not valid."),
    INSUFFICIENT_USER_AUTHENTICATION(401, "This route needs a stronger or more recent login."),
    ACCESS_DENIED(403, "The user may not do this."),
    ORIGIN_FORBIDDEN(403, "Requests from this origin are not allowed."),
    RETURN_URL_FORBIDDEN(403, "The address to return to is not on an allowed origin."),
    RATE_LIMITED(429, "Too many requests. Try again later."),
    PROVIDER_UNAVAILABLE(503, "The identity provider cannot be reached. Try again shortly."),
    REQUEST_INVALID(400, "The request is malformed."),
    ISSUER_UNKNOWN(400, "There is no login at that issuer."),
    LOGIN_EXPIRED(400, "This login was not started in this browser, took too long, or cookies are blocked."),
    LOGIN_DENIED(403, "The identity provider did not log you in."),
    LOGIN_REFUSED(403, "This application does not admit you."),
    STEP_UP_FAILED(403, "The identity provider did not give the login that this page needs."),
    LOGIN_FAILED(502, "The identity provider's answer could not be used."),
    LOGOUT_TOKEN_INVALID(400, "The logout token is not valid.");

    private final HttpStatus status;
    private final String code = name().toLowerCase(Locale.ROOT);
    private final String message;

    Reason(int status, String message) {
        this.status = HttpStatus.valueOf(status);
        this.message = message;
    }

    public HttpStatus status() {
        return status;
    }

    public String code() {
        return code;
    }

    public String message() {
        return message;
    }
}
