package dev.lanyard.link;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.guard.GuardFilters;
import dev.lanyard.handler.Destination;
import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.methodsecurity.UnproxiedHandlers;
import dev.lanyard.request.RequestState;
import dev.lanyard.route.BuiltInRoutes;
import dev.lanyard.route.RoutePolicy;
import dev.lanyard.route.RouteRule;
import dev.lanyard.servlet.ServletPath;
import jakarta.servlet.Filter;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.config.BeanIds;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.web.FilterChainProxy;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.access.WebInvocationPrivilegeEvaluator;
import org.springframework.security.web.access.intercept.AuthorizationFilter;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;
import org.springframework.web.method.HandlerMethod;

/** Answers Thymeleaf's {@code sec:authorize-url} and the JSP tag by the route policy, the chain's rules and the handler's. */
final class LinkEvaluator implements WebInvocationPrivilegeEvaluator {

    private final WebInvocationPrivilegeEvaluator springs;
    private final BeanFactory beans;
    private final UnproxiedHandlers methods;

    LinkEvaluator(WebInvocationPrivilegeEvaluator springs, BeanFactory beans) {
        this.springs = springs;
        this.beans = beans;
        this.methods = new UnproxiedHandlers(beans);
    }

    @Override
    public boolean isAllowed(String uri, @Nullable Authentication authentication) {
        return isAllowed("", uri, null, authentication);
    }

    @Override
    public boolean isAllowed(
            String contextPath, String uri, @Nullable String method, @Nullable Authentication authentication) {
        if (!(RequestContextHolder.getRequestAttributes() instanceof ServletRequestAttributes current)
                || !uri.startsWith("/")) {
            return springs.isAllowed(contextPath, uri, method, authentication);
        }
        LinkRequest link;
        try {
            link = new LinkRequest(
                    current.getRequest(),
                    requireNonNullElse(method, "GET"),
                    uri,
                    beans.getBean(ServletPath.class).prefix());
        } catch (IllegalArgumentException malformed) {
            return false;
        }
        RoutePolicy policy = beans.getBean(RoutePolicy.class);
        Destination destination = policy.handlers().destination(link);
        List<Filter> filters = filtersFor(link);
        if (!GuardFilters.areAmong(filters)) {
            RouteRule explicit = policy.explicitFor(destination, link);
            return (explicit.access() == null || admits(explicit, authentication))
                    && springs.isAllowed(contextPath, uri, method, authentication)
                    && handlerAdmits(destination);
        } else if (beans.getBean(BuiltInRoutes.class).find(link) != null) {
            return true;
        }
        RouteRule rule = policy.of(destination, link);
        RequestState.start(link, null).setRule(rule);
        return admits(rule, authentication) && chainAdmits(filters, link, authentication) && handlerAdmits(destination);
    }

    /** No filters also where Spring Security ignores the link. */
    private List<Filter> filtersFor(LinkRequest link) {
        return beans.getBean(BeanIds.SPRING_SECURITY_FILTER_CHAIN) instanceof FilterChainProxy proxy
                ? proxy.getFilterChains().stream()
                        .filter(chain -> chain.matches(link))
                        .findFirst()
                        .map(SecurityFilterChain::getFilters)
                        .orElse(List.of())
                : List.of();
    }

    private static boolean admits(RouteRule rule, @Nullable Authentication authentication) {
        return !rule.effectiveAccess().needsUser()
                || (UserAuthentication.isUser(authentication) && rule.shortfallOf(authentication) == null);
    }

    // Spring's own evaluator makes up a request of its own, on which openRoutes() would match nothing.
    private static boolean chainAdmits(
            List<Filter> filters, LinkRequest link, @Nullable Authentication authentication) {
        return filters.stream()
                .filter(AuthorizationFilter.class::isInstance)
                .map(filter ->
                        ((AuthorizationFilter) filter).getAuthorizationManager().authorize(() -> authentication, link))
                .allMatch(result -> result == null || result.isGranted());
    }

    /** A rule about the handler's arguments or its request cannot be tried without them, so its link stays. */
    private boolean handlerAdmits(Destination destination) {
        HandlerTarget target =
                destination.handler() instanceof HandlerMethod handler ? HandlerTarget.of(handler) : null;
        try {
            if (target != null && !methods.needsAProxy(target)) {
                methods.check(target, null);
            }
            return true;
        } catch (AccessDeniedException | AuthenticationException denied) {
            return false;
        } catch (RuntimeException needsItsOwnRequest) {
            return true;
        }
    }
}
