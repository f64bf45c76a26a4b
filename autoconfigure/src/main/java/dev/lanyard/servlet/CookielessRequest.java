package dev.lanyard.servlet;

import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpSession;
import java.util.Collections;
import java.util.Enumeration;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.util.Assert;

/** A request without what a browser attaches unasked: cookies, the session that one names, and a remembered password. */
public final class CookielessRequest extends HttpServletRequestWrapper {

    private static final Pattern AMBIENT_SCHEME = Pattern.compile("(?is)\\s*(basic|digest|negotiate|ntlm).*");

    public CookielessRequest(HttpServletRequest request) {
        super(request);
    }

    @Override
    public Cookie @Nullable [] getCookies() {
        return null;
    }

    @Override
    public @Nullable String getHeader(String name) {
        return isHidden(name) ? null : super.getHeader(name);
    }

    @Override
    public Enumeration<String> getHeaders(String name) {
        return isHidden(name) ? Collections.emptyEnumeration() : super.getHeaders(name);
    }

    @Override
    public Enumeration<String> getHeaderNames() {
        return Collections.enumeration(Collections.list(super.getHeaderNames()).stream()
                .filter(name -> !isHidden(name))
                .toList());
    }

    @Override
    public @Nullable HttpSession getSession() {
        return getSession(true);
    }

    @Override
    public @Nullable HttpSession getSession(boolean create) {
        boolean browsers = super.isRequestedSessionIdValid();
        Assert.state(
                !(browsers && create), "Another site sent this request, so the browser's HttpSession cannot be used");
        return browsers ? null : super.getSession(create);
    }

    @Override
    public @Nullable String getRequestedSessionId() {
        return null;
    }

    private boolean isHidden(String header) {
        return HttpHeaders.COOKIE.equalsIgnoreCase(header)
                || (HttpHeaders.AUTHORIZATION.equalsIgnoreCase(header)
                        && Collections.list(super.getHeaders(header)).stream()
                                .anyMatch(AMBIENT_SCHEME.asMatchPredicate()));
    }
}
