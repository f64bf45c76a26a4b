package dev.lanyard.guard;

import dev.lanyard.authentication.TokenValidator;
import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.credential.SecondCredentials;
import dev.lanyard.error.Refusal;
import dev.lanyard.refusal.LoginLinks;
import dev.lanyard.refusal.RefusalHandler;
import dev.lanyard.request.BrowserLogins;
import dev.lanyard.request.RequestState;
import dev.lanyard.route.Access;
import dev.lanyard.route.RouteRule;
import dev.lanyard.servlet.CookieHeaders;
import dev.lanyard.servlet.Navigations;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/** Holds a request to a rule, and answers it when it falls short. */
final class RouteGuard {

    private static final String STEPPED_UP = RouteGuard.class.getName() + ".steppedUp";

    private final SecondCredentials secondCredentials;
    private final LoginLinks logins;
    private final TokenValidator times;
    private final RefusalHandler refusals;
    private final SecurityContextHolderStrategy contexts;

    RouteGuard(
            SecondCredentials secondCredentials,
            LoginLinks logins,
            TokenValidator times,
            RefusalHandler refusals,
            SecurityContextHolderStrategy contexts) {
        this.secondCredentials = secondCredentials;
        this.logins = logins;
        this.times = times;
        this.refusals = refusals;
        this.contexts = contexts;
    }

    boolean admits(RouteRule rule, HttpServletRequest request, HttpServletResponse response) throws IOException {
        Refusal refusal;
        try {
            secondCredentials.check(rule, request);
            if (CookieHeaders.areVoid(request)) {
                dropAmbientUser(request);
            }
            if (!rule.effectiveAccess().needsUser()) {
                return true;
            }
            Authentication caller = contexts.getContext().getAuthentication();
            refusal = UserAuthentication.isUser(caller)
                    ? shortfall(rule, caller, request)
                    : RefusalHandler.whyNoUser(request);
            if (refusal == null) {
                return true;
            } else if (sentToLogIn(rule, refusal, request, RequestState.withHeaders(request, response))) {
                return false;
            }
        } catch (Refusal thrown) {
            refusal = thrown;
        }
        refusals.send(refusal, request, response);
        return false;
    }

    /** The application's own filters may have found one by an HttpSession, a proxy's header or a client certificate. */
    private void dropAmbientUser(HttpServletRequest request) {
        RequestState state = RequestState.of(request);
        if ((state == null || state.caller().user() == null)
                && UserAuthentication.isUser(contexts.getContext().getAuthentication())) {
            contexts.clearContext();
        }
    }

    private @Nullable Refusal shortfall(RouteRule rule, Authentication user, HttpServletRequest request) {
        Refusal refusal = rule.shortfallOf(user);
        if (refusal == null && rule.stepUp() != null) {
            refusal = rule.stepUp().shortfallOf(user, times);
            if (refusal == null) {
                request.setAttribute(STEPPED_UP, true);
            }
        }
        return refusal;
    }

    /** htmx would put a login page inside its own, so it gets the refusal with a header that makes it leave. */
    private boolean sentToLogIn(
            RouteRule rule, Refusal refusal, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        // A second demand in one request could send a browser from one login to the other for ever.
        boolean stepsUp = rule.stepUp() != null && request.getAttribute(STEPPED_UP) == null;
        boolean helps = refusal.reason().status() == HttpStatus.UNAUTHORIZED
                && (stepsUp
                        || (rule.access() == Access.LOGIN_REDIRECT
                                && refusal.demand().isEmpty()));
        BrowserLogins.Start login = helps && !isUserReplaced(request) ? logins.loginFor(refusal, request) : null;
        if (login != null && Navigations.isHtmx(request)) {
            response.setHeader("HX-Redirect", logins.href(login, refusal, request, response));
        } else if (login != null && Navigations.isNavigation(request)) {
            String href = logins.href(login, refusal, request, response);
            refusals.explain("Sent to log in", refusal, request);
            response.sendRedirect(href);
            return true;
        }
        return false;
    }

    /** A filter of the application's that puts its own user in the place of ours would do so after a login too. */
    private boolean isUserReplaced(HttpServletRequest request) {
        RequestState state = RequestState.of(request);
        return state != null
                && state.caller().user() != null
                && !(contexts.getContext().getAuthentication() instanceof UserAuthentication);
    }

    /** Whether a browser with no credentials at all navigates to a route that merely needs a user. */
    boolean isAnonymousVisit(RequestState state, HttpServletRequest request) {
        return state.access() == Access.REQUIRED
                && state.rule().stepUp() == null
                && state.caller().refusal() == null
                && Navigations.isNavigation(request)
                && !UserAuthentication.isUser(contexts.getContext().getAuthentication());
    }
}
