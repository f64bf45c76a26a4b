package dev.lanyard.credential;

import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.error.Refusal;
import dev.lanyard.request.IssuerBinding;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.security.authentication.AuthenticationManager;
import org.springframework.security.oauth2.jwt.BadJwtException;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.JwtException;
import org.springframework.security.oauth2.server.resource.authentication.BearerTokenAuthenticationToken;
import org.springframework.util.StringUtils;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;

/** Lanyard's checks of a bearer token, for code that asks for a {@link JwtDecoder}. */
public record CheckedJwtDecoder(Supplier<AuthenticationManager> manager, Supplier<IssuerBinding> binding)
        implements JwtDecoder {

    @Override
    public Jwt decode(String token) {
        if (!StringUtils.hasText(token)) {
            throw new BadJwtException("The token is empty.");
        }
        Optional<HttpServletRequest> request =
                RequestContextHolder.getRequestAttributes() instanceof ServletRequestAttributes current
                        ? Optional.of(current.getRequest())
                        : Optional.empty();
        try {
            request.ifPresent(binding.get()::prepare);
            UserAuthentication user =
                    (UserAuthentication) manager.get().authenticate(new BearerTokenAuthenticationToken(token));
            request.ifPresent(known -> binding.get().check(known, user));
            return user.getToken();
        } catch (Refusal refusal) {
            // Spring Security answers only a BadJwtException with 401.
            throw refusal.isUnjudged()
                    ? new JwtException(refusal.detail(), refusal)
                    : new BadJwtException(refusal.detail(), refusal);
        }
    }
}
