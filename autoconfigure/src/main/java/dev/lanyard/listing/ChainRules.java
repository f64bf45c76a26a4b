package dev.lanyard.listing;

import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.authorization.AuthenticatedAuthorizationManager;
import org.springframework.security.authorization.AuthorityAuthorizationManager;
import org.springframework.security.authorization.AuthorizationManager;
import org.springframework.security.authorization.AuthorizationResult;
import org.springframework.security.authorization.ObservationAuthorizationManager;
import org.springframework.security.authorization.SingleResultAuthorizationManager;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.access.intercept.AuthorizationFilter;
import org.springframework.security.web.access.intercept.RequestAuthorizationContext;
import org.springframework.security.web.access.intercept.RequestMatcherDelegatingAuthorizationManager;
import org.springframework.security.web.util.matcher.AnyRequestMatcher;
import org.springframework.security.web.util.matcher.RequestMatcherEntry;

/**
 * A filter chain's {@code authorizeHttpRequests} rules, as far as they can be read. Only Spring Security's own simple
 * rules are tried out: an application's might call a database or another service.
 */
public final class ChainRules {

    private static final Authentication ANONYMOUS = new AnonymousAuthenticationToken(
            "check-up", "anonymousUser", AuthorityUtils.createAuthorityList("ROLE_ANONYMOUS"));

    private final List<RequestMatcherEntry<?>> rules = new ArrayList<>();

    ChainRules(SecurityFilterChain chain) {
        for (Filter filter : chain.getFilters()) {
            if (filter instanceof AuthorizationFilter authorization) {
                Object manager = authorization.getAuthorizationManager();
                if (manager instanceof ObservationAuthorizationManager) {
                    manager = field(manager, "delegate");
                }
                if (manager instanceof RequestMatcherDelegatingAuthorizationManager
                        && field(manager, "mappings") instanceof List<?> entries) {
                    entries.forEach(entry -> rules.add((RequestMatcherEntry<?>) entry));
                }
            }
        }
    }

    // Spring Security has no accessor for a chain's rules.
    private static @Nullable Object field(Object owner, String name) {
        DirectFieldAccessor fields = new DirectFieldAccessor(owner);
        return fields.isReadableProperty(name) ? fields.getPropertyValue(name) : null;
    }

    /** How the rules' matchers describe themselves. */
    Stream<String> matchers() {
        return rules.stream().map(rule -> rule.getRequestMatcher().toString());
    }

    Verdict onAnonymous(HttpServletRequest request) {
        try {
            // Spring Security refuses what no rule matches.
            return ruleFor(request)
                    .map(rule -> verdict(rule, request))
                    .orElse(rules.isEmpty() ? Verdict.UNKNOWN : Verdict.REFUSES_THE_REST);
        } catch (RuntimeException needsARealRequest) {
            return Verdict.UNKNOWN;
        }
    }

    /** Whether a rule may refuse even a caller who is logged in. */
    boolean mayRefuseAUser(HttpServletRequest request) {
        try {
            return ruleFor(request)
                    .map(rule -> !(rule.getEntry() instanceof AuthenticatedAuthorizationManager
                            || SingleResultAuthorizationManager.permitAll().equals(rule.getEntry())))
                    .orElse(!rules.isEmpty());
        } catch (RuntimeException needsARealRequest) {
            return true;
        }
    }

    private Optional<RequestMatcherEntry<?>> ruleFor(HttpServletRequest request) {
        return rules.stream()
                .filter(rule -> rule.getRequestMatcher().matches(request))
                .findFirst();
    }

    @SuppressWarnings("unchecked")
    private static Verdict verdict(RequestMatcherEntry<?> rule, HttpServletRequest request) {
        Object manager = rule.getEntry();
        if (!(manager instanceof SingleResultAuthorizationManager
                || manager instanceof AuthenticatedAuthorizationManager
                || manager instanceof AuthorityAuthorizationManager)) {
            return Verdict.UNKNOWN;
        }
        AuthorizationResult result = ((AuthorizationManager<RequestAuthorizationContext>) manager)
                .authorize(() -> ANONYMOUS, new RequestAuthorizationContext(request));
        if (result == null || result.isGranted()) {
            // A final anyRequest().permitAll() is how a chain leaves the decision to the route policy.
            return rule.getRequestMatcher() instanceof AnyRequestMatcher ? Verdict.UNKNOWN : Verdict.PERMITS;
        }
        return rule.getRequestMatcher() instanceof AnyRequestMatcher ? Verdict.REFUSES_THE_REST : Verdict.REFUSES;
    }

    /** What the rules say to a caller without credentials. */
    public enum Verdict {
        PERMITS,
        /** By a rule that names the route. */
        REFUSES,
        /** By the rule for all other requests. */
        REFUSES_THE_REST,
        UNKNOWN
    }
}
