package dev.lanyard.devtools.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.lanyard.devtools.web.Caller;
import dev.lanyard.devtools.web.Pages;
import dev.lanyard.origin.Arrival;
import dev.lanyard.servlet.HttpOnlyFilter;
import dev.lanyard.support.Hashes;
import dev.lanyard.support.ThrottledLog;
import jakarta.servlet.FilterChain;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Clock;
import java.util.Collections;
import java.util.Set;
import java.util.function.Supplier;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;

/** Admits to the console only the developer at this machine, and no page that their browser has open. */
final class ConsoleFilter extends HttpOnlyFilter {

    private final String path;
    private final Supplier<Console> console;
    private final ThrottledLog strangers;
    private final String formToken = Hashes.random();

    /** The path lies below the context root. */
    ConsoleFilter(String path, Supplier<Console> console, Clock clock) {
        this.path = path;
        this.console = console;
        this.strangers = new ThrottledLog(Console.class, clock);
    }

    @Override
    protected void filter(HttpServletRequest given, HttpServletResponse response, FilterChain chain)
            throws IOException {
        HttpServletRequest request = Arrival.unwrap(given);
        Caller caller = callerOf(request);
        // The server may have replaced the address with one from a header, and removed that header.
        String stranger = Caller.isLoopbackAddress(request.getRemoteAddr())
                        && Arrival.of(request).forwardedFor().isEmpty()
                ? caller.whyNotLocal()
                : "it comes from another machine or through a proxy";
        if (stranger != null) {
            strangers.warn(() ->
                    "A request for Lanyard's console got 404, since " + stranger + ". Open it directly, as localhost.");
            response.setStatus(HttpStatus.NOT_FOUND.value());
            return;
        }
        Pages.headers("'self'").forEach(response::setHeader);
        request.setCharacterEncoding(UTF_8.name());
        // The request's own context path is the caller's text, with any path parameters in it.
        String root = request.getServletContext().getContextPath();
        Visit visit = new Visit(request, response, root, root + path, formToken);
        String name = (request.getServletPath() + requireNonNullElse(request.getPathInfo(), ""))
                .substring(path.length())
                .replaceAll("^/|/$", "");
        if (caller.isFromAnotherOrigin()) {
            visit.refuse(
                    HttpStatus.FORBIDDEN,
                    "Another site sent you here",
                    "The console takes requests only from its own pages and the address bar.");
        } else if (request.getMethod().equals("POST")
                && !Hashes.same(formToken, request.getParameter(Pages.FORM_TOKEN))) {
            visit.refuse(
                    HttpStatus.FORBIDDEN,
                    "This form is out of date",
                    "The application has restarted since the page was loaded.");
        } else if (!Set.of("GET", "HEAD", "POST").contains(request.getMethod())) {
            response.setHeader(HttpHeaders.ALLOW, "GET, HEAD, POST");
            response.setStatus(HttpStatus.METHOD_NOT_ALLOWED.value());
        } else {
            console.get().serve(name, visit);
        }
    }

    private static Caller callerOf(HttpServletRequest request) {
        HttpHeaders headers = new HttpHeaders();
        Collections.list(request.getHeaderNames())
                .forEach(name -> headers.put(name, Collections.list(request.getHeaders(name))));
        Arrival arrival = Arrival.of(request);
        return new Caller(arrival.peer(), request.getProtocol(), arrival.scheme(), request.getLocalPort(), headers);
    }
}
