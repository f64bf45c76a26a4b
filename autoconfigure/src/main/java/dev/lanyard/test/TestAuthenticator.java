package dev.lanyard.test;

import dev.lanyard.AuthInfo;
import dev.lanyard.Authenticator;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;

/** Hands the filter chain the test's user, from places that no request from the network can reach. */
final class TestAuthenticator implements Authenticator, Ordered {

    static final String ATTRIBUTE = TestAuthenticator.class.getName();

    @Override
    public @Nullable AuthInfo authenticate(HttpServletRequest request) {
        return request.getAttribute(ATTRIBUTE) instanceof AuthInfo user ? user : WithAuthListener.currentUser();
    }

    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE;
    }
}
