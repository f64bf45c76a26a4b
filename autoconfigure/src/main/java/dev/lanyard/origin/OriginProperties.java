package dev.lanyard.origin;

import java.util.List;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Origins that may call this application and be returned to, beside its own host.
 *
 * @param allowed Exact origins. Also VALID_ORIGINS.
 * @param hosts Host names, on any scheme and port. Also VALID_ORIGIN_HOSTS.
 * @param suffixes Domains, with their subdomains. Also VALID_ORIGIN_SUFFIXES.
 * @param credentials Origins beside the UI's whose scripts may read responses to requests with cookies, or * for all allowed ones.
 * @param exceptRoutes Path patterns to which any site may send requests, such as a payment provider's return. Cookies count for nothing in such a request. A pattern may start with an HTTP method.
 * @param skipCheck Whether to serve requests from any origin. Return URLs are still checked. Also SKIP_ORIGIN_CHECK.
 */
public record OriginProperties(
        @DefaultValue List<String> allowed,
        @DefaultValue List<String> hosts,
        @DefaultValue List<String> suffixes,
        @DefaultValue List<String> credentials,
        @DefaultValue List<String> exceptRoutes,
        @DefaultValue("false") boolean skipCheck) {}
