package dev.lanyard.guard;

import dev.lanyard.credential.CredentialReader;
import dev.lanyard.request.RequestState;
import dev.lanyard.route.Access;
import dev.lanyard.route.BuiltInRoute;
import dev.lanyard.route.BuiltInRoutes;
import dev.lanyard.route.RoutePolicy;
import dev.lanyard.route.RouteRule;
import dev.lanyard.servlet.HttpOnlyFilter;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.web.firewall.FirewalledRequest;
import org.springframework.web.cors.CorsUtils;
import org.springframework.web.cors.PreFlightRequestHandler;
import org.springframework.web.servlet.DispatcherServlet;

/**
 * Finds the policy of each dispatch and, unless that says not to, the caller. It refuses nobody: {@link PolicyFilter}
 * does.
 */
final class CredentialsFilter extends HttpOnlyFilter {

    private static final RouteRule EXEMPT = RouteRule.of(Access.EXEMPT, RouteRule.Basis.EXEMPTION);
    private static final BuiltInRoute EMPTY_ANSWER = BuiltInRoute.get("/preflight", (request, response) -> {});

    private final RoutePolicy policy;
    private final BuiltInRoutes builtIns;
    private final CredentialReader credentials;
    private final SecurityContextHolderStrategy contexts;

    CredentialsFilter(
            RoutePolicy policy,
            BuiltInRoutes builtIns,
            CredentialReader credentials,
            SecurityContextHolderStrategy contexts) {
        this.policy = policy;
        this.builtIns = builtIns;
        this.credentials = credentials;
        this.contexts = contexts;
    }

    @Override
    protected void filter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        if (request.getDispatcherType() == DispatcherType.REQUEST) {
            proceed(arrive(request, response), request, response, chain);
            return;
        }
        RequestState known = RequestState.of(request);
        if (known == null && comesFromAFilterInFront(request)) {
            RoutePolicy.noteRewrite(request);
        }
        RequestState state = known != null ? known : RequestState.start(request, response);
        RouteRule outerRule = state.rule();
        SecurityContext outerContext = contexts.getContext();
        state.setRule(policy.predict(request));
        try {
            proceed(state, request, response, chain);
        } finally {
            // The handler that forwarded or included goes on as it began.
            state.setRule(outerRule);
            contexts.setContext(outerContext);
            if (known == null) {
                RequestState.end(request);
            }
        }
    }

    /** Every pass through Spring Security wraps the request once, and this one is the first. */
    private static boolean comesFromAFilterInFront(HttpServletRequest request) {
        int passes = 0;
        for (ServletRequest next = request;
                next instanceof ServletRequestWrapper wrapper;
                next = wrapper.getRequest()) {
            passes += wrapper instanceof FirewalledRequest ? 1 : 0;
        }
        return passes < 2
                && request.getDispatcherType() != DispatcherType.ERROR
                && request.getAttribute(DispatcherServlet.WEB_APPLICATION_CONTEXT_ATTRIBUTE) == null
                && request.getAttribute(RequestDispatcher.ERROR_STATUS_CODE) == null;
    }

    private RequestState arrive(HttpServletRequest request, HttpServletResponse response) {
        RequestState state = RequestState.start(request, response);
        if (CorsUtils.isPreFlightRequest(request)) {
            // Only MVC's own answer to a preflight is exempt. Any other handler might take it for a real request.
            Object handler = policy.handlers().destination(request).handler();
            boolean harmless =
                    policy.handlers().serve(request) && (handler == null || handler instanceof PreFlightRequestHandler);
            state.setBuiltIn(harmless ? null : EMPTY_ANSWER);
            state.setRule(EXEMPT);
        } else {
            state.setBuiltIn(builtIns.find(request));
            state.setRule(state.builtIn() != null ? EXEMPT : policy.predict(request));
        }
        return state;
    }

    private void proceed(
            RequestState state, HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        credentials.read(state, request, response);
        // Until the credentials have been read, a later dispatch may still renew a session.
        boolean mayHaveCookies =
                !state.sessionCookies().isEmpty() || (!state.caller().read() && state.builtIn() == null);
        boolean logging = UserLogContext.open(state.caller().user());
        try {
            chain.doFilter(request, mayHaveCookies ? new SessionCookieResponse(response, state) : response);
        } finally {
            if (logging) {
                UserLogContext.close();
            }
        }
    }
}
