package dev.lanyard.origin;

import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.handler.MvcHandlers;
import dev.lanyard.support.WebOrigin;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.springframework.http.HttpHeaders;
import org.springframework.web.cors.CorsConfiguration;
import org.springframework.web.cors.CorsProcessor;
import org.springframework.web.cors.CorsUtils;
import org.springframework.web.cors.DefaultCorsProcessor;

/** Sets CORS headers: the application's own where it has some, else ours for the allowed origins. */
final class CorsPolicy {

    private static final List<String> EXPOSED =
            List.of(HttpHeaders.WWW_AUTHENTICATE, HttpHeaders.RETRY_AFTER, HttpHeaders.LOCATION, "HX-Redirect");
    private static final int MAX_ECHO_LENGTH = 4096;
    private static final Duration PREFLIGHT_LIFETIME = Duration.ofMinutes(10);

    private final CorsProcessor processor = new DefaultCorsProcessor();
    private final AllowedOrigins origins;
    private final Supplier<MvcHandlers> handlers;
    private final boolean applicationHasFilter;

    CorsPolicy(AllowedOrigins origins, Supplier<MvcHandlers> handlers, boolean applicationHasFilter) {
        this.origins = origins;
        this.handlers = handlers;
        this.applicationHasFilter = applicationHasFilter;
    }

    /** Returns whether the request goes on; it does not once it has been answered. */
    boolean apply(WebOrigin origin, boolean allowed, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        if (applicationHasFilter || !CorsUtils.isCorsRequest(request)) {
            return true;
        }
        // The answer repeats these, and must fit the response's headers.
        if (String.join(",", Collections.list(request.getHeaders(HttpHeaders.ACCESS_CONTROL_REQUEST_HEADERS)))
                                .length()
                        + String.valueOf(request.getHeader(HttpHeaders.ACCESS_CONTROL_REQUEST_METHOD))
                                .length()
                > MAX_ECHO_LENGTH) {
            throw new Refusal(Reason.REQUEST_INVALID, "Its preflight asks for too much.");
        }
        // MVC would apply its configuration too late for a refusal to carry the headers.
        CorsConfiguration configuration = handlers.get().corsConfiguration(request);
        if (configuration == null && handlers.get().hasGlobalCors()) {
            return true;
        }
        return processor.processRequest(
                        configuration != null ? configuration : ours(origin, allowed), request, response)
                && !CorsUtils.isPreFlightRequest(request);
    }

    private CorsConfiguration ours(WebOrigin origin, boolean allowed) {
        CorsConfiguration configuration = new CorsConfiguration();
        configuration.addAllowedOriginPattern(CorsConfiguration.ALL);
        configuration.addAllowedMethod(CorsConfiguration.ALL);
        configuration.addAllowedHeader(CorsConfiguration.ALL);
        configuration.setExposedHeaders(EXPOSED);
        configuration.setMaxAge(PREFLIGHT_LIFETIME);
        configuration.setAllowCredentials(allowed && origins.allowsCredentials(origin));
        return configuration;
    }
}
