package dev.lanyard.chain;

import jakarta.servlet.Filter;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.web.DefaultSecurityFilterChain;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.context.request.async.WebAsyncManagerIntegrationFilter;
import org.springframework.security.web.header.HeaderWriterFilter;

/** Swaps two of Spring Security's filters in Lanyard's own chain for ones with the same effect and less work. */
public final class LeanChain {

    private LeanChain() {}

    /** After the chain has been built, so that an application's customizers find the filters that they know. */
    public static SecurityFilterChain of(DefaultSecurityFilterChain chain, SecurityContextHolderStrategy contexts) {
        return new DefaultSecurityFilterChain(
                chain.getRequestMatcher(),
                chain.getFilters().stream()
                        .map(filter -> lean(filter, contexts))
                        .toList());
    }

    private static Filter lean(Filter filter, SecurityContextHolderStrategy contexts) {
        if (filter.getClass() == HeaderWriterFilter.class) {
            return DefaultHeadersFilter.replacing((HeaderWriterFilter) filter);
        }
        return filter instanceof WebAsyncManagerIntegrationFilter ? new AsyncContextFilter(contexts) : filter;
    }
}
