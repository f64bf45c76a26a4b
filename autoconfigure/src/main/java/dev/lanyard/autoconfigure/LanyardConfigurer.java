package dev.lanyard.autoconfigure;

import static java.util.Objects.requireNonNull;

import dev.lanyard.credential.HeaderCredentialSource;
import dev.lanyard.guard.GuardFilters;
import dev.lanyard.origin.OriginCheck;
import dev.lanyard.ratelimit.RateLimitConfiguration;
import dev.lanyard.refusal.RefusalHandler;
import dev.lanyard.request.RequestState;
import dev.lanyard.route.BuiltInRoutes;
import dev.lanyard.route.RoutePolicy;
import dev.lanyard.servlet.Navigations;
import jakarta.servlet.Filter;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.ApplicationContext;
import org.springframework.core.ResolvableType;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.config.annotation.web.configurers.CorsConfigurer;
import org.springframework.security.config.annotation.web.configurers.CsrfConfigurer;
import org.springframework.security.config.annotation.web.configurers.FormLoginConfigurer;
import org.springframework.security.config.annotation.web.configurers.LogoutConfigurer;
import org.springframework.security.config.annotation.web.configurers.RememberMeConfigurer;
import org.springframework.security.config.annotation.web.configurers.RequestCacheConfigurer;
import org.springframework.security.config.annotation.web.configurers.SessionManagementConfigurer;
import org.springframework.security.config.annotation.web.configurers.oauth2.client.OAuth2LoginConfigurer;
import org.springframework.security.config.annotation.web.configurers.ott.OneTimeTokenLoginConfigurer;
import org.springframework.security.config.annotation.web.configurers.saml2.Saml2LoginConfigurer;
import org.springframework.security.web.access.intercept.AuthorizationFilter;
import org.springframework.security.web.authentication.AnonymousAuthenticationFilter;
import org.springframework.security.web.authentication.www.BasicAuthenticationFilter;
import org.springframework.security.web.context.RequestAttributeSecurityContextRepository;
import org.springframework.security.web.context.SecurityContextRepository;
import org.springframework.security.web.savedrequest.NullRequestCache;
import org.springframework.security.web.savedrequest.RequestCache;
import org.springframework.security.web.session.DisableEncodeUrlFilter;
import org.springframework.security.web.util.matcher.AnyRequestMatcher;
import org.springframework.security.web.util.matcher.RequestMatcher;
import org.springframework.web.cors.CorsConfigurationSource;
import org.springframework.web.filter.CorsFilter;

/**
 * Adds Lanyard to an application's own filter chain: {@code http.with(LanyardConfigurer.lanyard())}. The chain's own
 * authorization rules apply after the route policy, so they can refuse more but {@code permitAll()} opens nothing: a
 * login page of the application's needs {@link dev.lanyard.AuthExcepted}.
 *
 * <p>It makes the chain stateless, which takes out CSRF tokens, the request cache and {@code /logout}, unless the chain
 * has a session login of Spring Security's or {@link #keepSessions()} is called.
 */
public final class LanyardConfigurer extends AbstractHttpConfigurer<LanyardConfigurer, HttpSecurity> {

    private static final Logger log = LoggerFactory.getLogger(LanyardConfigurer.class);

    private final boolean applicationsChain;
    private boolean sessions;

    private LanyardConfigurer(boolean applicationsChain) {
        this.applicationsChain = applicationsChain;
    }

    /** Returns a configurer for one chain. */
    public static LanyardConfigurer lanyard() {
        return new LanyardConfigurer(true);
    }

    static LanyardConfigurer forOwnChain() {
        return new LanyardConfigurer(false);
    }

    /**
     * Matches the routes that an annotation, a listed pattern or an exemption opens, and the views and error pages that
     * a request is passed on to. Use it with {@code permitAll()} before {@code anyRequest().authenticated()}, in a chain
     * that has Lanyard. Anywhere else it matches nothing.
     */
    public static RequestMatcher openRoutes() {
        return request -> {
            RequestState state = RequestState.of(request);
            return state != null && state.rule().isOpened();
        };
    }

    /** Leaves the chain's sessions, CSRF tokens and logout as they are. Requests with a token header need no CSRF token. */
    public LanyardConfigurer keepSessions() {
        this.sessions = true;
        return this;
    }

    @Override
    @SuppressWarnings("unchecked") // HttpSecurity finds configurers by their raw classes.
    public void init(HttpSecurity http) {
        ApplicationContext context = context(http);
        sessions |= Stream.of(
                        FormLoginConfigurer.class,
                        OAuth2LoginConfigurer.class,
                        OneTimeTokenLoginConfigurer.class,
                        Saml2LoginConfigurer.class,
                        RememberMeConfigurer.class)
                .anyMatch(type -> !http.getConfigurers((Class) type).isEmpty());
        CsrfConfigurer<HttpSecurity> csrf = http.getConfigurer(CsrfConfigurer.class);
        if (!sessions) {
            makeStateless(http);
            if (applicationsChain) {
                log.info(
                        "This filter chain is now stateless: no HttpSession, CSRF tokens or /logout. If it has a session login of its own, use lanyard().keepSessions().");
            }
        } else if (csrf != null) {
            BuiltInRoutes routes = context.getBean(BuiltInRoutes.class);
            csrf.ignoringRequestMatchers(
                    context.getBean(HeaderCredentialSource.class)::isPresent,
                    OriginCheck::isExcepted,
                    request -> routes.find(request) != null);
        }
        RefusalHandler refusals = context.getBean(RefusalHandler.class);
        RequestMatcher ours = sessions ? request -> !Navigations.isNavigation(request) : AnyRequestMatcher.INSTANCE;
        http.exceptionHandling(handling -> handling.defaultAuthenticationEntryPointFor(refusals, ours)
                .defaultAccessDeniedHandlerFor(refusals, AnyRequestMatcher.INSTANCE));
        if (hasBean(context, "corsFilter", CorsFilter.class)
                || (hasBean(context, "corsConfigurationSource", CorsConfigurationSource.class)
                        && !context.containsBean("corsFilter"))) {
            http.cors(Customizer.withDefaults());
        }
    }

    @SuppressWarnings("unchecked")
    private static void makeStateless(HttpSecurity http) {
        http.removeConfigurer(CsrfConfigurer.class);
        http.removeConfigurer(LogoutConfigurer.class);
        http.removeConfigurer(RequestCacheConfigurer.class);
        http.removeConfigurer(SessionManagementConfigurer.class);
        http.setSharedObject(RequestCache.class, new NullRequestCache());
        http.setSharedObject(SecurityContextRepository.class, new RequestAttributeSecurityContextRepository());
    }

    @Override
    public void configure(HttpSecurity http) {
        ApplicationContext context = context(http);
        GuardFilters guards = context.getBean(GuardFilters.class);
        if (!sessions) {
            // It goes with the session management. The firewall would refuse a URL with ;jsessionid in it.
            http.addFilter(new DisableEncodeUrlFilter());
        }
        http.addFilterBefore(originFilter(http), CorsFilter.class);
        http.addFilterBefore(guards.credentialsFilter(), BasicAuthenticationFilter.class);
        Filter rateLimit = RateLimitConfiguration.filter(context);
        if (rateLimit != null) {
            http.addFilterAfter(rateLimit, AnonymousAuthenticationFilter.class);
        }
        http.addFilterBefore(guards.policyFilter(sessions), AuthorizationFilter.class);
    }

    @SuppressWarnings("unchecked")
    private static Filter originFilter(HttpSecurity http) {
        ApplicationContext context = context(http);

        boolean ownCors = http.getConfigurer(CorsConfigurer.class) != null
                || context.containsBean("corsFilter")
                || context.getBeanNamesForType(CorsFilter.class).length > 0
                || context.getBeanNamesForType(ResolvableType.forClassWithGenerics(
                                        FilterRegistrationBean.class, CorsFilter.class))
                                .length
                        > 0;
        return context.getBean(OriginCheck.class)
                .filter(
                        context.getBean(RoutePolicy.class)::handlers,
                        ownCors,
                        context.getBean(BuiltInRoutes.class)::isFormFromAnySite,
                        context.getBean(RefusalHandler.class));
    }

    private static boolean hasBean(ApplicationContext context, String name, Class<?> type) {
        return context.containsBean(name) && context.isTypeMatch(name, type);
    }

    private static ApplicationContext context(HttpSecurity http) {
        return requireNonNull(http.getSharedObject(ApplicationContext.class));
    }
}
