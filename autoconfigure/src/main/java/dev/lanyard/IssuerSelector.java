package dev.lanyard;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

/**
 * Define a bean of this type to tie a request to one issuer, for example by its host name. A login then goes to that
 * issuer, and the tokens and sessions of every other issuer are refused.
 */
@FunctionalInterface
public interface IssuerSelector {
    /**
     * Returns the {@code iss} of the request's issuer, or null if any trusted issuer will do. It is called at most once
     * for a request.
     *
     * @throws org.springframework.security.core.AuthenticationException if no issuer will do, as for an unknown host
     */
    @Nullable
    String select(HttpServletRequest request);
}
