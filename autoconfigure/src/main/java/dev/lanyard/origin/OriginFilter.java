package dev.lanyard.origin;

import dev.lanyard.error.Refusal;
import dev.lanyard.servlet.CookieHeaders;
import dev.lanyard.servlet.CookielessRequest;
import dev.lanyard.servlet.HttpOnlyFilter;
import dev.lanyard.support.WebOrigin;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.security.web.AuthenticationEntryPoint;

/** Applies the {@link OriginCheck} to each arriving request, and sets its CORS headers. */
final class OriginFilter extends HttpOnlyFilter {

    private final OriginCheck origins;
    private final CorsPolicy cors;
    private final Predicate<HttpServletRequest> formFromAnySite;
    private final AuthenticationEntryPoint refusals;

    OriginFilter(
            OriginCheck origins,
            CorsPolicy cors,
            Predicate<HttpServletRequest> formFromAnySite,
            AuthenticationEntryPoint refusals) {
        this.formFromAnySite = formFromAnySite;
        this.origins = origins;
        this.cors = cors;
        this.refusals = refusals;
    }

    @Override
    protected void filter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        HttpServletRequest passed;
        try {
            passed = request.getDispatcherType() == DispatcherType.REQUEST ? admit(request, response) : request;
        } catch (Refusal refusal) {
            refusals.commence(request, response, refusal);
            return;
        }
        if (passed != null) {
            chain.doFilter(CookieHeaders.areVoid(request) ? new CookielessRequest(passed) : passed, response);
        }
    }

    /** Null once the request has been answered. */
    private @Nullable HttpServletRequest admit(HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        OriginCheck.Verdict verdict =
                formFromAnySite.test(request) ? OriginCheck.Verdict.EXCEPTED : origins.check(request);
        if (verdict == OriginCheck.Verdict.EXCEPTED) {
            return new WithoutOrigin(request);
        }
        String header = request.getHeader(HttpHeaders.ORIGIN);
        WebOrigin origin = header == null ? null : WebOrigin.parse(header);
        return origin == null || cors.apply(origin, verdict == OriginCheck.Verdict.ALLOWED, request, response)
                ? request
                : null;
    }

    /** An application's CORS filter would take the form for a script's request, and refuse it. */
    private static final class WithoutOrigin extends HttpServletRequestWrapper {

        WithoutOrigin(HttpServletRequest request) {
            super(request);
        }

        @Override
        public @Nullable String getHeader(String name) {
            return HttpHeaders.ORIGIN.equalsIgnoreCase(name) ? null : super.getHeader(name);
        }
    }
}
