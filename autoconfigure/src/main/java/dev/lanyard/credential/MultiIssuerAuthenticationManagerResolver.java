package dev.lanyard.credential;

import dev.lanyard.request.IssuerBinding;
import jakarta.servlet.http.HttpServletRequest;
import org.springframework.security.authentication.AuthenticationManager;
import org.springframework.security.authentication.AuthenticationManagerResolver;
import org.springframework.security.core.Authentication;

/**
 * Judges the bearer tokens of all trusted issuers. It also works in Spring Security's own {@code oauth2ResourceServer}.
 * Every request gets the same manager, which picks the issuer by the token's {@code iss}: choosing here would parse each
 * token twice.
 */
public record MultiIssuerAuthenticationManagerResolver(AuthenticationManager manager, IssuerBinding binding)
        implements AuthenticationManagerResolver<HttpServletRequest> {

    @Override
    public AuthenticationManager resolve(HttpServletRequest request) {
        if (!binding.isOn()) {
            return manager;
        }
        // Now, since the manager may outlive the request, which the server then recycles.
        IssuerBinding.Choice choice = binding.prepare(request);
        return credentials -> {
            Authentication user = manager.authenticate(credentials);
            binding.check(choice, user);
            return user;
        };
    }
}
