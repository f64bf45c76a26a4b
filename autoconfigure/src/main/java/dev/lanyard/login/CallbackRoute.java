package dev.lanyard.login;

import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.origin.BaseUrls;
import dev.lanyard.route.Access;
import dev.lanyard.route.BuiltInRoute;
import dev.lanyard.support.Urls;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;

/** Sorts the requests to the callback. Only a GET that somebody will see may spend the code. */
final class CallbackRoute implements BuiltInRoute.Handler {

    private static final List<String> PURPOSE_HEADERS = List.of("Sec-Purpose", "Purpose", "X-Purpose", "X-Moz");
    private static final Pattern SPECULATIVE = Pattern.compile("prefetch|prerender|preview", Pattern.CASE_INSENSITIVE);

    // Apple sends the person's name as "user", at their first login and nowhere else.
    private static final List<String> PASSED_ON = List.of("code", "state", "iss", "error", "error_description", "user");
    private static final int MAX_URL_LENGTH = 8000;

    private final CallbackController callback;
    private final LoginProperties properties;
    private final LoginSite site;
    private final LoginPages pages;

    CallbackRoute(CallbackController callback, LoginProperties properties, LoginSite site, LoginPages pages) {
        this.callback = callback;
        this.properties = properties;
        this.site = site;
        this.pages = pages;
    }

    BuiltInRoute route(String path, boolean formPost) {
        return new BuiltInRoute(
                site.path(path),
                formPost ? List.of("GET", "HEAD", "POST") : List.of("GET", "HEAD"),
                Access.EXEMPT,
                formPost,
                this);
    }

    @Override
    public void handle(HttpServletRequest request, HttpServletResponse response) throws IOException {
        response.setHeader(HttpHeaders.CACHE_CONTROL, "no-store");
        String path = BaseUrls.path(request).substring(site.servletPath().length());
        if (request.getMethod().equals("POST")) {
            repeatAsGet(path, request, response);
        } else if (isSpeculative(request)) {
            // A browser would show a successful answer later, instead of asking again.
            response.setStatus(HttpStatus.PRECONDITION_FAILED.value());
        } else if (request.getMethod().equals("GET")) {
            callback.handle(path, request, response);
        }
    }

    /**
     * A POST from the provider's site brings no SameSite cookie, and the navigation from this page does. It is open to
     * every site, and gives none of them more than a link to the callback would.
     */
    private void repeatAsGet(String path, HttpServletRequest request, HttpServletResponse response) throws IOException {
        Map<String, @Nullable String> answer = new LinkedHashMap<>();
        PASSED_ON.forEach(name -> answer.put(name, request.getParameter(name)));
        String url = Urls.withQuery(site.url(path, request), answer);
        if (url.length() > MAX_URL_LENGTH) {
            pages.error(
                    new Refusal(Reason.REQUEST_INVALID, "The provider's answer is too long."),
                    site.url(properties.redirectPath(), request),
                    request,
                    response);
        } else {
            pages.forward(url, request, response);
        }
    }

    private static boolean isSpeculative(HttpServletRequest request) {
        return PURPOSE_HEADERS.stream()
                .map(request::getHeader)
                .anyMatch(value -> value != null && SPECULATIVE.matcher(value).find());
    }
}
