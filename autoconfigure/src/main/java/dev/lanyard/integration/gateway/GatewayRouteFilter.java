package dev.lanyard.integration.gateway;

import dev.lanyard.authentication.Principals;
import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.request.RequestState;
import dev.lanyard.servlet.HttpOnlyFilter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.IOException;
import java.security.Principal;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.cloud.gateway.server.mvc.common.MvcUtils;
import org.springframework.http.HttpHeaders;
import org.springframework.security.oauth2.client.authentication.OAuth2AuthenticationToken;

/** Adapts a cookie session's request and response to a gateway route, from the moment that one has taken it. */
final class GatewayRouteFilter extends HttpOnlyFilter {
    private final Supplier<LoginCookies> cookies;

    GatewayRouteFilter(Supplier<LoginCookies> cookies) {
        this.cookies = cookies;
    }

    @Override
    protected void filter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        RequestState state = RequestState.of(request);
        if (state != null && request.getUserPrincipal() instanceof UserAuthentication user && user.isOauthSession()) {
            chain.doFilter(
                    showingLogin(request, user),
                    state.sessionCookies().isEmpty() ? response : keepingCookies(request, response));
        } else {
            chain.doFilter(request, response);
        }
    }

    /** The gateway notes the route's id or its destination as soon as it knows them. */
    private static boolean isRouted(HttpServletRequest request) {
        Map<?, ?> noted =
                request.getAttribute(MvcUtils.GATEWAY_ATTRIBUTES_ATTR) instanceof Map<?, ?> map ? map : Map.of();
        return Stream.of(MvcUtils.GATEWAY_ROUTE_ID_ATTR, MvcUtils.GATEWAY_REQUEST_URL_ATTR)
                .anyMatch(name -> request.getAttribute(name) != null || noted.containsKey(name));
    }

    private static HttpServletRequest showingLogin(HttpServletRequest request, UserAuthentication user) {
        return new HttpServletRequestWrapper(request) {
            @Override
            public @Nullable Principal getUserPrincipal() {
                return isRouted(request) ? new Login(user) : super.getUserPrincipal();
            }
        };
    }

    private HttpServletResponse keepingCookies(HttpServletRequest request, HttpServletResponse response) {
        return new HttpServletResponseWrapper(response) {
            @Override
            public void addHeader(String name, @Nullable String value) {
                boolean overwrites = HttpHeaders.SET_COOKIE.equalsIgnoreCase(name)
                        && value != null
                        && cookies.get().includes(value);
                if (!overwrites || !isRouted(request)) {
                    super.addHeader(name, value);
                }
            }
        };
    }

    /** The only type of which {@code tokenRelay()} relays a token. Its principal is still the {@code AuthInfo}. */
    private static final class Login extends OAuth2AuthenticationToken {
        private static final long serialVersionUID = 1;

        private final String name;

        Login(UserAuthentication user) {
            super(user.user(), user.getAuthorities(), Principals.REGISTRATION_ID);
            this.name = user.getName();
        }

        @Override
        public String getName() {
            return name;
        }
    }
}
