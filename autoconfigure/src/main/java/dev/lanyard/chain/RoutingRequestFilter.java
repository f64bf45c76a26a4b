package dev.lanyard.chain;

import dev.lanyard.servlet.HttpOnlyFilter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.security.Principal;
import org.jspecify.annotations.Nullable;
import org.springframework.security.web.servletapi.SecurityContextHolderAwareRequestFilter;
import org.springframework.security.web.servletapi.SecurityContextHolderAwareRequestWrapper;

/**
 * Runs Spring Security's filter for {@code getUserPrincipal()} and the like, and keeps its wrapper out of the way of
 * routing. For each pattern that it tries, Spring MVC asks the request for its method and for an attribute.
 */
final class RoutingRequestFilter extends HttpOnlyFilter {

    private final SecurityContextHolderAwareRequestFilter springs;

    RoutingRequestFilter(SecurityContextHolderAwareRequestFilter springs) {
        this.springs = springs;
    }

    @Override
    protected void filter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        springs.doFilter(
                request,
                response,
                (wrapped, same) ->
                        chain.doFilter(new RoutingRequest((SecurityContextHolderAwareRequestWrapper) wrapped), same));
    }

    /** Of the type that applications cast a request to. Whatever it knows of the user comes from Spring's wrapper. */
    private static final class RoutingRequest extends SecurityContextHolderAwareRequestWrapper {

        private final SecurityContextHolderAwareRequestWrapper springs;
        private final String method;

        RoutingRequest(SecurityContextHolderAwareRequestWrapper springs) {
            super(springs, "");
            this.springs = springs;
            this.method = springs.getMethod();
        }

        @Override
        public String getMethod() {
            return method;
        }

        @Override
        public @Nullable Object getAttribute(String name) {
            return springs.getRequest().getAttribute(name);
        }

        @Override
        public @Nullable String getRemoteUser() {
            return springs.getRemoteUser();
        }

        @Override
        public @Nullable Principal getUserPrincipal() {
            return springs.getUserPrincipal();
        }

        @Override
        public boolean isUserInRole(String role) {
            return springs.isUserInRole(role);
        }
    }
}
