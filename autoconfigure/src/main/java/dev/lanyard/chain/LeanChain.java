package dev.lanyard.chain;

import jakarta.servlet.Filter;
import java.util.ArrayList;
import java.util.List;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.web.DefaultSecurityFilterChain;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.context.request.async.WebAsyncManagerIntegrationFilter;
import org.springframework.security.web.header.HeaderWriterFilter;
import org.springframework.security.web.servletapi.SecurityContextHolderAwareRequestFilter;
import org.springframework.security.web.session.DisableEncodeUrlFilter;

/** Swaps some of Spring Security's filters in Lanyard's own chain for ones with the same effect and less work. */
public final class LeanChain {

    private LeanChain() {}

    /** After the chain has been built, so that an application's customizers find the filters that they know. */
    public static SecurityFilterChain of(DefaultSecurityFilterChain chain, SecurityContextHolderStrategy contexts) {
        List<Filter> filters = new ArrayList<>(chain.getFilters());
        filters.replaceAll(filter -> lean(filter, contexts));
        // Its response does that work too, which saves a wrapper.
        if (filters.stream().anyMatch(DefaultHeadersFilter.class::isInstance)) {
            filters.removeIf(DisableEncodeUrlFilter.class::isInstance);
        }
        return new DefaultSecurityFilterChain(chain.getRequestMatcher(), filters);
    }

    private static Filter lean(Filter filter, SecurityContextHolderStrategy contexts) {
        if (filter.getClass() == HeaderWriterFilter.class) {
            return DefaultHeadersFilter.replacing((HeaderWriterFilter) filter);
        } else if (filter.getClass() == SecurityContextHolderAwareRequestFilter.class) {
            return new RoutingRequestFilter((SecurityContextHolderAwareRequestFilter) filter);
        }
        return filter instanceof WebAsyncManagerIntegrationFilter ? new AsyncContextFilter(contexts) : filter;
    }
}
