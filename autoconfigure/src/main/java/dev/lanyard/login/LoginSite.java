package dev.lanyard.login;

import dev.lanyard.AuthInfo;
import dev.lanyard.LoginHook;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.origin.AllowedOrigins;
import dev.lanyard.origin.BaseUrls;
import dev.lanyard.request.AuthEventPublisher;
import dev.lanyard.request.IssuerBinding;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.core.AuthenticationException;

/**
 * What all login routes need to know about the application.
 *
 * @param servletPath the DispatcherServlet's prefix, outside which no request reaches a filter
 */
record LoginSite(
        BaseUrls urls,
        String servletPath,
        AllowedOrigins origins,
        IssuerBinding binding,
        StepUpLogins stepUps,
        List<LoginHook> hooks,
        AuthEventPublisher events) {

    /** A route's path below the context root. */
    public String path(String route) {
        return servletPath + route;
    }

    String url(String route, HttpServletRequest request) {
        return urls.base(request) + path(route);
    }

    /** The checked value of a return-URL parameter. */
    String destination(String parameter, HttpServletRequest request) {
        return origins.returnUrl(request.getParameter(parameter), request);
    }

    void callHooks(AuthInfo user, HttpServletRequest request) {
        try {
            // A session of another issuer would be refused here, and sent to log in again.
            binding.check(binding.choiceFor(request), user);
        } catch (Refusal otherIssuer) {
            throw otherIssuer.as(Reason.LOGIN_REFUSED);
        }
        try {
            hooks.forEach(hook -> hook.afterLogin(user, request));
        } catch (AccessDeniedException | AuthenticationException refusal) {
            throw new Refusal(Reason.LOGIN_REFUSED, refusal.getMessage());
        }
    }
}
