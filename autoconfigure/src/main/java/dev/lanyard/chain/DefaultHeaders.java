package dev.lanyard.chain;

import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.security.web.header.writers.frameoptions.XFrameOptionsHeaderWriter;

/** The security headers of every response. A set of them is a mask, with one bit for each. */
final class DefaultHeaders {

    private static final String FIREWALLED = "org.springframework.security.web.firewall.FirewalledResponse";

    private final String[] names;
    private final String[] values;
    // A bit for the length of each name, which rules out most other headers at once.
    private final long lengths;
    private final int caching;
    private final int frameOptions;

    DefaultHeaders(Map<String, String> headers) {
        this.names = headers.keySet().toArray(String[]::new);
        this.values = headers.values().toArray(String[]::new);
        this.lengths = Stream.of(names).mapToLong(name -> 1L << name.length()).reduce(0, (one, other) -> one | other);
        this.caching = named(HttpHeaders.CACHE_CONTROL) | named(HttpHeaders.PRAGMA) | named(HttpHeaders.EXPIRES);
        this.frameOptions = named(XFrameOptionsHeaderWriter.XFRAME_OPTIONS_HEADER);
    }

    /** Empty for any other header. */
    int named(@Nullable String name) {
        if (name == null || (lengths & (1L << name.length())) == 0) {
            return 0;
        }
        for (int i = 0; i < names.length; i++) {
            if (names[i].equalsIgnoreCase(name)) {
                return 1 << i;
            }
        }
        return 0;
    }

    int caching() {
        return caching;
    }

    /** Spring Security overwrites this one, whatever a handler says. */
    int frameOptions() {
        return frameOptions;
    }

    /** The ones that give way to a header of the application's: any caching header stands for all three. */
    int displacedBy(int own) {
        return (own & caching) != 0 ? own | caching : own;
    }

    /** Returns those that it wrote. */
    int writeTo(HttpServletResponse given) {
        // The firewall's wrapper would search these constants for line breaks on every request.
        HttpServletResponse response = given instanceof HttpServletResponseWrapper wrapper
                        && wrapper.getClass().getName().equals(FIREWALLED)
                ? (HttpServletResponse) wrapper.getResponse()
                : given;
        int present = response.getStatus() == HttpServletResponse.SC_NOT_MODIFIED ? caching : 0;
        for (String name : response.getHeaderNames()) {
            present |= named(name);
        }
        int written = ~displacedBy(present) | frameOptions;
        for (int i = 0; i < names.length; i++) {
            if ((written & present & (1 << i)) != 0) {
                response.setHeader(names[i], values[i]);
            } else if ((written & (1 << i)) != 0) {
                // Setting would first search the others.
                response.addHeader(names[i], values[i]);
            }
        }
        return written;
    }

    void remove(int some, HttpServletResponse response) {
        for (int i = 0; i < names.length; i++) {
            // Code that holds the container's own response may have replaced the value.
            if ((some & (1 << i)) != 0 && values[i].equals(response.getHeader(names[i]))) {
                response.setHeader(names[i], null);
            }
        }
    }
}
