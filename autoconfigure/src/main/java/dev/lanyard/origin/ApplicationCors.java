package dev.lanyard.origin;

import dev.lanyard.handler.MvcHandlers;
import dev.lanyard.handler.ProbeRequest;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.WebOrigin;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Enumeration;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.http.HttpHeaders;
import org.springframework.security.config.BeanIds;
import org.springframework.security.web.FilterChainProxy;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.util.PatternMatchUtils;
import org.springframework.web.cors.CorsConfiguration;
import org.springframework.web.cors.CorsConfigurationSource;
import org.springframework.web.cors.UrlBasedCorsConfigurationSource;
import org.springframework.web.filter.CorsFilter;

/** Finds the origins that the application's own CORS configuration names. A wildcard names none. */
public final class ApplicationCors {

    private final Supplier<MvcHandlers> handlers;
    private final Supplier<List<Source>> filters;

    public ApplicationCors(Supplier<MvcHandlers> handlers, ListableBeanFactory beans) {
        this.handlers = handlers;
        this.filters = Deferred.of(() -> filtersIn(beans));
    }

    private static List<Source> filtersIn(ListableBeanFactory beans) {
        List<Source> sources = new ArrayList<>();
        String name = BeanIds.SPRING_SECURITY_FILTER_CHAIN;
        List<SecurityFilterChain> chains =
                beans.containsBean(name) && beans.getBean(name) instanceof FilterChainProxy proxy
                        ? proxy.getFilterChains()
                        : List.of();
        for (SecurityFilterChain chain : chains) {
            Predicate<HttpServletRequest> takes = request -> chains.stream()
                    .filter(each -> each.matches(request))
                    .findFirst()
                    .filter(chain::equals)
                    .isPresent();
            chain.getFilters().forEach(filter -> add(filter, takes, sources));
        }
        Set<Filter> everywhere =
                new HashSet<>(beans.getBeansOfType(CorsFilter.class).values());
        for (FilterRegistrationBean<?> registration :
                beans.getBeansOfType(FilterRegistrationBean.class).values()) {
            everywhere.remove(registration.getFilter());
            add(registration.getFilter(), request -> covers(registration, BaseUrls.path(request)), sources);
        }
        everywhere.forEach(filter -> add(filter, request -> true, sources));
        return sources;
    }

    private static boolean covers(FilterRegistrationBean<?> registration, String path) {
        Collection<String> patterns = registration.getUrlPatterns();
        boolean unlimited = patterns.isEmpty()
                && registration.getServletNames().isEmpty()
                && registration.getServletRegistrationBeans().isEmpty();
        return registration.isEnabled()
                && (unlimited || PatternMatchUtils.simpleMatch(patterns.toArray(String[]::new), path));
    }

    // A CorsFilter has no accessor for its source.
    private static void add(@Nullable Filter filter, Predicate<HttpServletRequest> applies, List<Source> sources) {
        if (filter instanceof CorsFilter
                && new DirectFieldAccessor(filter).getPropertyValue("configSource")
                        instanceof CorsConfigurationSource source) {
            sources.add(new Source(source, applies));
        }
    }

    /** The configuration of the request's own route, if it names the origin. */
    @Nullable
    CorsConfiguration naming(WebOrigin origin, HttpServletRequest request) {
        // A source that repeats whatever origin it is shown would otherwise name every site.
        HttpServletRequest probe = new ProbeRequest(new FromNowhere(request));
        return Stream.concat(
                        filters.get().stream()
                                .filter(source -> source.applies().test(probe))
                                .map(source -> source.configurations().getCorsConfiguration(probe)),
                        Stream.of(probe).map(handlers.get()::corsConfiguration))
                .filter(configuration -> names(configuration, origin))
                .findFirst()
                .orElse(null);
    }

    /** Whether any route lets that origin's scripts use cookies, as a page that a login returns to needs. */
    boolean trustsAnywhere(WebOrigin origin) {
        return Stream.concat(
                        filters.get().stream().map(Source::configurations),
                        handlers.get().corsSources())
                .flatMap(source -> source instanceof UrlBasedCorsConfigurationSource byPath
                        ? byPath.getCorsConfigurations().values().stream()
                        : Stream.empty())
                .anyMatch(configuration -> names(configuration, origin) && allowsCookies(configuration));
    }

    static boolean allowsCookies(CorsConfiguration configuration) {
        return Boolean.TRUE.equals(configuration.getAllowCredentials());
    }

    private static boolean names(@Nullable CorsConfiguration configuration, WebOrigin origin) {
        return configuration != null
                && Stream.of(configuration.getAllowedOrigins(), configuration.getAllowedOriginPatterns())
                        .filter(Objects::nonNull)
                        .flatMap(List::stream)
                        .anyMatch(text -> origin.equals(WebOrigin.parse(text)));
    }

    private record Source(CorsConfigurationSource configurations, Predicate<HttpServletRequest> applies) {}

    private static final class FromNowhere extends HttpServletRequestWrapper {

        private static final String NOWHERE = "https://origin.invalid";

        FromNowhere(HttpServletRequest request) {
            super(request);
        }

        @Override
        public @Nullable String getHeader(String name) {
            return namesTheSender(name) ? NOWHERE : super.getHeader(name);
        }

        @Override
        public Enumeration<String> getHeaders(String name) {
            return namesTheSender(name) ? Collections.enumeration(List.of(NOWHERE)) : super.getHeaders(name);
        }

        private static boolean namesTheSender(String header) {
            return HttpHeaders.ORIGIN.equalsIgnoreCase(header) || HttpHeaders.REFERER.equalsIgnoreCase(header);
        }
    }
}
