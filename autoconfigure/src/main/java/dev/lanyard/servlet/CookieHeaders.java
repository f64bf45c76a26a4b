package dev.lanyard.servlet;

import jakarta.servlet.http.HttpServletRequest;
import java.util.Collections;
import java.util.List;
import org.springframework.http.HttpHeaders;
import org.springframework.security.web.firewall.FirewalledRequest;
import org.springframework.security.web.firewall.RequestRejectedException;
import org.springframework.security.web.firewall.StrictHttpFirewall;
import org.springframework.web.util.WebUtils;

/** A request's Cookie headers, whatever other applications on the host have put in their own cookies. */
public final class CookieHeaders {

    private static final String VOID = CookieHeaders.class.getName() + ".void";

    private CookieHeaders() {}

    /** Makes the request's cookies count for nothing, on every later dispatch too. */
    public static void makeVoid(HttpServletRequest request) {
        request.setAttribute(VOID, true);
    }

    public static boolean areVoid(HttpServletRequest request) {
        return request.getAttribute(VOID) != null;
    }

    public static List<String> of(HttpServletRequest request) {
        if (areVoid(request)) {
            return List.of();
        } else if (request instanceof FirewalledRequest own
                && own.getClass().getNestHost() == StrictHttpFirewall.class) {
            // It would search several kilobytes, for a verdict that is set aside below.
            return of((HttpServletRequest) own.getRequest());
        }
        try {
            return Collections.list(request.getHeaders(HttpHeaders.COOKIE));
        } catch (RequestRejectedException rejection) {
            // The firewall takes UTF-8 for control characters. Our own cookies are parsed strictly, and never echoed.
            FirewalledRequest firewalled = WebUtils.getNativeRequest(request, FirewalledRequest.class);
            if (firewalled == null) {
                throw rejection;
            }
            return of((HttpServletRequest) firewalled.getRequest());
        }
    }
}
