package dev.lanyard.origin;

import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.handler.MvcHandlers;
import dev.lanyard.servlet.CookieHeaders;
import dev.lanyard.support.WebOrigin;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.security.web.AuthenticationEntryPoint;
import org.springframework.web.cors.CorsConfiguration;
import org.springframework.web.cors.CorsUtils;

/** Refuses requests that a foreign page made a browser send. This, not a CSRF token, protects cookie sessions. */
public final class OriginCheck {

    private static final String WITHOUT_COOKIES = OriginCheck.class.getName() + ".withoutCookies";
    private static final String NAMED = OriginCheck.class.getName() + ".named";
    private static final String FETCH_SITE = "Sec-Fetch-Site";
    private static final Set<String> SAFE_METHODS = Set.of("GET", "HEAD", "OPTIONS");

    private final AllowedOrigins origins;
    private final ApplicationCors cors;
    private final Predicate<HttpServletRequest> hasTokenHeader;
    private final Predicate<HttpServletRequest> excepted;
    private final boolean skipped;

    /** {@code excepted} matches the routes that any site may send to. */
    public OriginCheck(
            AllowedOrigins origins,
            ApplicationCors cors,
            Predicate<HttpServletRequest> hasTokenHeader,
            Predicate<HttpServletRequest> excepted,
            boolean skipped) {
        this.origins = origins;
        this.cors = cors;
        this.hasTokenHeader = hasTokenHeader;
        this.excepted = excepted;
        this.skipped = skipped;
    }

    /** Throws a {@link Refusal}, or lets the request pass with or without its cookies. */
    public Verdict check(HttpServletRequest request) {
        String header = request.getHeader(HttpHeaders.ORIGIN);
        WebOrigin origin = header == null ? null : WebOrigin.parse(header);
        if (origin != null && origins.allows(origin, request)) {
            return Verdict.ALLOWED;
        } else if (CookieHeaders.areVoid(request) || (!skipped && isForeign(header, request))) {
            Verdict verdict = judgeForeign(origin, request);
            if (verdict != Verdict.PASSED) {
                CookieHeaders.makeVoid(request);
                request.setAttribute(WITHOUT_COOKIES, verdict);
            }
            return verdict;
        } else if (header != null && origin == null && !header.equals("null")) {
            throw new Refusal(Reason.REQUEST_INVALID, "Its Origin header cannot be read.");
        }
        return Verdict.PASSED;
    }

    /**
     * Whether a request whose cookies are void may still have a user, by a token in {@code Authorization}. A script can send
     * that only after a preflight, and none passes for an excepted route.
     */
    public static boolean mayBringAToken(HttpServletRequest request) {
        return request.getAttribute(WITHOUT_COOKIES) == Verdict.NAMED_WITHOUT_COOKIES;
    }

    /** Whether another site has sent a request to a route in {@code lanyard.origins.except-routes}. */
    public static boolean isExcepted(HttpServletRequest request) {
        return request.getAttribute(WITHOUT_COOKIES) == Verdict.EXCEPTED;
    }

    private boolean isForeign(@Nullable String header, HttpServletRequest request) {
        return header == null
                ? isForeignWriteWithCookies(request)
                : !(header.equals("null") && "same-origin".equals(request.getHeader(FETCH_SITE)));
    }

    private Verdict judgeForeign(@Nullable WebOrigin origin, HttpServletRequest request) {
        // A forward keeps what was decided when the request arrived.
        if (CookieHeaders.areVoid(request) || request.getAttribute(NAMED) != null) {
            return Verdict.PASSED;
        }
        CorsConfiguration own = origin == null ? null : cors.naming(origin, request);
        if (own != null && ApplicationCors.allowsCookies(own)) {
            request.setAttribute(NAMED, true);
            return Verdict.PASSED;
        } else if (own != null && CookieHeaders.of(request).isEmpty()) {
            // With cookies it would be a form or the like, and a proxy may have made a token of them.
            return Verdict.NAMED_WITHOUT_COOKIES;
        } else if (!CorsUtils.isPreFlightRequest(request) && excepted.test(request)) {
            return Verdict.EXCEPTED;
        }
        String header = request.getHeader(HttpHeaders.ORIGIN);
        throw header == null
                ? new Refusal(Reason.ORIGIN_FORBIDDEN)
                        .comparing("an Origin header", FETCH_SITE + ": " + request.getHeader(FETCH_SITE))
                : new Refusal(Reason.ORIGIN_FORBIDDEN).comparing("this host, or an origin in VALID_ORIGINS", header);
    }

    /**
     * The filter that applies this check, and sets CORS headers unless the application has a filter for that.
     *
     * @param formFromAnySite matches a form that another site is meant to post, and whose handler reads no cookie
     */
    public Filter filter(
            Supplier<MvcHandlers> handlers,
            boolean applicationHasCorsFilter,
            Predicate<HttpServletRequest> formFromAnySite,
            AuthenticationEntryPoint refusals) {
        return new OriginFilter(
                this, new CorsPolicy(origins, handlers, applicationHasCorsFilter), formFromAnySite, refusals);
    }

    private boolean isForeignWriteWithCookies(HttpServletRequest request) {
        if (SAFE_METHODS.contains(request.getMethod())) {
            return false;
        }
        String site = request.getHeader(FETCH_SITE);
        // A browser attaches Basic credentials unasked, as it does cookies.
        boolean ambient = !CookieHeaders.of(request).isEmpty() || request.getHeader(HttpHeaders.AUTHORIZATION) != null;
        return ("cross-site".equals(site) || "same-site".equals(site)) && ambient && !hasTokenHeader.test(request);
    }

    /** On what terms a request passes. */
    public enum Verdict {
        /** From an origin that Lanyard's settings allow. */
        ALLOWED,
        /** Not from another site, or from one that the application lets use cookies. */
        PASSED,
        /** From an origin that the application's CORS configuration names, but not for credentials. */
        NAMED_WITHOUT_COOKIES,
        /** From any site, to a route in {@code lanyard.origins.except-routes}. */
        EXCEPTED
    }
}
