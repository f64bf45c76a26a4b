package dev.lanyard.link;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.ServletRequestPathUtils;
import org.springframework.web.util.UriComponents;
import org.springframework.web.util.UriComponentsBuilder;
import org.springframework.web.util.UriUtils;

/** The request that following a link would make, from the same browser. */
final class LinkRequest extends HttpServletRequestWrapper {

    private final Map<String, @Nullable Object> attributes = new HashMap<>();
    private final String method;
    private final String path;
    private final @Nullable String query;
    private final String servletPath;
    private final Map<String, String[]> parameters = new LinkedHashMap<>();

    /** The link lies below the context root. */
    LinkRequest(HttpServletRequest current, String method, String link, String servletPath) {
        super(current);
        UriComponents parts = UriComponentsBuilder.fromUriString(link).build();
        this.method = method;
        this.path = requireNonNullElse(parts.getPath(), "/");
        this.query = parts.getQuery();
        this.servletPath = servletPath;
        parts.getQueryParams()
                .forEach((name, values) -> parameters.put(
                        UriUtils.decode(name, UTF_8),
                        values.stream()
                                .map(value -> value == null ? "" : UriUtils.decode(value, UTF_8))
                                .toArray(String[]::new)));
        ServletRequestPathUtils.parseAndCache(this);
    }

    @Override
    public String getMethod() {
        return method;
    }

    @Override
    public String getRequestURI() {
        return getContextPath() + path;
    }

    @Override
    public String getServletPath() {
        return servletPath.isEmpty() ? path : servletPath;
    }

    @Override
    public @Nullable String getQueryString() {
        return query;
    }

    @Override
    public @Nullable String getParameter(String name) {
        return parameters.containsKey(name) ? parameters.get(name)[0] : null;
    }

    @Override
    public String @Nullable [] getParameterValues(String name) {
        return parameters.get(name);
    }

    @Override
    public Map<String, String[]> getParameterMap() {
        return parameters;
    }

    @Override
    public DispatcherType getDispatcherType() {
        return DispatcherType.REQUEST;
    }

    @Override
    public @Nullable Object getAttribute(String name) {
        return attributes.get(name);
    }

    @Override
    public void setAttribute(String name, @Nullable Object value) {
        attributes.put(name, value);
    }

    @Override
    public void removeAttribute(String name) {
        attributes.remove(name);
    }
}
