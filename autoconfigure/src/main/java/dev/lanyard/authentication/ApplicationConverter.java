package dev.lanyard.authentication;

import dev.lanyard.AuthInfo;
import dev.lanyard.error.Refusal;
import dev.lanyard.support.LogText;
import dev.lanyard.support.ThrottledLog;
import dev.lanyard.token.UserJwt;
import java.time.Clock;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationConverter;

/** The application's {@link JwtAuthenticationConverter}, which names a token's user and adds authorities. */
final class ApplicationConverter {

    private final JwtAuthenticationConverter converter;
    private final boolean decidesScopes;
    private final ThrottledLog failures;

    ApplicationConverter(JwtAuthenticationConverter converter, boolean decidesScopes, Clock clock) {
        this.decidesScopes = decidesScopes;
        this.converter = converter;
        this.failures = new ThrottledLog(ApplicationConverter.class, clock);
    }

    /** Whether this authority of Lanyard's counts only if the converter gives it too. */
    boolean decides(GrantedAuthority authority) {
        return decidesScopes && String.valueOf(authority.getAuthority()).startsWith("SCOPE_");
    }

    /** Null for a user without a token. One that throws refuses, since that is how a converter turns a user away. */
    @Nullable
    Authentication convert(AuthInfo user) {
        String token = user.token();
        if (token == null) {
            return null;
        }
        try {
            return converter.convert(new UserJwt(user));
        } catch (AuthenticationException refusal) {
            throw Refusal.of(refusal);
        } catch (RuntimeException e) {
            failures.warn(() -> "The JwtAuthenticationConverter threw, so the token is refused: "
                    + LogText.of(e.toString().replace(token, "(the token)")));
            throw Refusal.invalid("The application could not read its authorities.");
        }
    }
}
