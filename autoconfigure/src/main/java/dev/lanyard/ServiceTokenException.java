package dev.lanyard;

import org.jspecify.annotations.Nullable;
import org.springframework.web.client.RestClientException;

/** A client of {@link ServiceTokens} could not get a token. The message names the client and the cause, and holds no token. */
public final class ServiceTokenException extends RestClientException {
    private static final long serialVersionUID = 1;

    private final @Nullable String error;
    private final @Nullable String claimsChallenge;

    /** Creates one, for example in a test of your own error handling. */
    public ServiceTokenException(String message, @Nullable String error, @Nullable String claimsChallenge) {
        super(message);
        this.error = error;
        this.claimsChallenge = claimsChallenge;
    }

    /** The OAuth error code that the provider answered with, such as {@code invalid_grant}. Null if it gave none. */
    public @Nullable String error() {
        return error;
    }

    /** The JSON with which Entra ID says what the user's next login must satisfy. Null if there is none. */
    public @Nullable String claimsChallenge() {
        return claimsChallenge;
    }
}
