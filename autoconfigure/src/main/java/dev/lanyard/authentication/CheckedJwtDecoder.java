package dev.lanyard.authentication;

import org.springframework.security.authentication.AuthenticationManager;
import org.springframework.security.oauth2.jwt.BadJwtException;
import org.springframework.security.oauth2.server.resource.authentication.BearerTokenAuthenticationToken;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.JwtException;
import dev.lanyard.error.Refusal;
import org.springframework.util.StringUtils;
import java.util.function.Supplier;

/** Lanyard's checks of a bearer token, for code that asks for a {@link JwtDecoder}. */
record CheckedJwtDecoder(Supplier<AuthenticationManager> manager) implements JwtDecoder {

    @Override
    public Jwt decode(String token) {
        if (!StringUtils.hasText(token)) {
            throw new BadJwtException("The token is empty.");
        }
        try {
            return ((UserAuthentication) manager.get().authenticate(new BearerTokenAuthenticationToken(token))).getToken();
        } catch (Refusal refusal) {
            // Spring Security answers only a BadJwtException with 401.
            throw refusal.isUnjudged() ? new JwtException(refusal.detail(), refusal) : new BadJwtException(refusal.detail(), refusal);
        }
    }
}
