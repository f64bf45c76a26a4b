package dev.lanyard.servlet;

import jakarta.servlet.http.HttpServletRequest;
import org.springframework.http.HttpHeaders;

/** Tells a browser's navigation from a script's request. */
public final class Navigations {

    // What Java's own URL connection sends when its caller says nothing.
    private static final String JAVA_DEFAULT = "text/html, image/gif";

    private Navigations() {}

    /** Whether a browser opens a page, which it can do again after a redirect. */
    public static boolean isNavigation(HttpServletRequest request) {
        return request.getMethod().equals("GET") && navigates(request);
    }

    /** Whether a person will see the response as a page. That includes the answer to a form. */
    public static boolean showsPage(HttpServletRequest request) {
        String accept = String.valueOf(request.getHeader(HttpHeaders.ACCEPT));
        return navigates(request) && !accept.startsWith(JAVA_DEFAULT) && !accept.contains("json");
    }

    public static boolean isHtmx(HttpServletRequest request) {
        return "true".equals(request.getHeader("HX-Request"));
    }

    private static boolean navigates(HttpServletRequest request) {
        String mode = request.getHeader("Sec-Fetch-Mode");
        String accept = request.getHeader(HttpHeaders.ACCEPT);
        // Browsers send no Sec-Fetch headers over plain http.
        return mode != null
                ? mode.equals("navigate")
                : accept != null
                        && accept.contains("text/html")
                        && request.getHeader("X-Requested-With") == null
                        && !isHtmx(request);
    }
}
