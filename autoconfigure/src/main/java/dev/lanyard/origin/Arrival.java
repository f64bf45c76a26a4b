package dev.lanyard.origin;

import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Collections;
import java.util.List;
import org.springframework.web.filter.ForwardedHeaderFilter;

/**
 * A request as it reached the server, before Tomcat's valve or Spring's filter applied its forwarded headers. Both hide
 * who the sender was, and the valve takes addresses out of {@code X-Forwarded-For}.
 */
public record Arrival(String peer, String scheme, String host, int port, List<String> forwardedFor) {

    static final String ATTRIBUTE = Arrival.class.getName();
    static final String FORWARDED_FOR = "X-Forwarded-For";

    private static final String SET_BY_VALVE = "org.apache.tomcat.request.forwarded";

    public static Arrival of(HttpServletRequest request) {
        return request.getAttribute(ATTRIBUTE) instanceof Arrival kept ? kept : read(unwrap(request));
    }

    static Arrival read(HttpServletRequest request) {
        // Behind a valve that we could not get ahead of, what is left of the header is the client's own word.
        boolean spent = request.getAttribute(SET_BY_VALVE) != null;
        return new Arrival(
                request.getRemoteAddr(),
                request.getScheme(),
                request.getServerName(),
                request.getServerPort(),
                spent ? List.of() : Collections.list(request.getHeaders(FORWARDED_FOR)));
    }

    /** The server's own request, which still has the headers and the context path that Spring's filter hides. */
    public static HttpServletRequest unwrap(HttpServletRequest request) {
        ServletRequest inner = request;
        while (inner instanceof ServletRequestWrapper wrapper) {
            inner = wrapper.getRequest();
        }
        return (HttpServletRequest) inner;
    }

    static boolean passedValve(HttpServletRequest request) {
        return request.getAttribute(SET_BY_VALVE) != null;
    }

    static boolean passedFilter(HttpServletRequest request) {
        for (ServletRequest inner = request;
                inner instanceof ServletRequestWrapper wrapper;
                inner = wrapper.getRequest()) {
            if (wrapper.getClass().getEnclosingClass() == ForwardedHeaderFilter.class) {
                return true;
            }
        }
        return false;
    }
}
