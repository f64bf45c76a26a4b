package dev.lanyard.credential;

import org.springframework.security.authentication.AuthenticationManager;
import org.springframework.security.oauth2.jwt.BadJwtException;
import org.springframework.security.oauth2.server.resource.authentication.BearerTokenAuthenticationToken;
import dev.lanyard.request.IssuerBinding;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.JwtException;
import dev.lanyard.error.Refusal;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;
import org.springframework.util.StringUtils;
import java.util.function.Supplier;
import dev.lanyard.authentication.UserAuthentication;
import org.springframework.security.oauth2.jwt.Jwt;

/** Lanyard's checks of a bearer token, for code that asks for a {@link JwtDecoder}. */
public record CheckedJwtDecoder(Supplier<AuthenticationManager> manager, Supplier<IssuerBinding> binding) implements JwtDecoder {

    @Override
    public Jwt decode(String token) {
        if (!StringUtils.hasText(token)) {
            throw new BadJwtException("The token is empty.");
        }
        try {
            UserAuthentication user = (UserAuthentication) manager.get().authenticate(new BearerTokenAuthenticationToken(token));
            if (RequestContextHolder.getRequestAttributes() instanceof ServletRequestAttributes current) {
                binding.get().check(current.getRequest(), user);
            }
            return user.getToken();
        } catch (Refusal refusal) {
            // Spring Security answers only a BadJwtException with 401.
            throw refusal.isUnjudged() ? new JwtException(refusal.detail(), refusal) : new BadJwtException(refusal.detail(), refusal);
        }
    }
}
