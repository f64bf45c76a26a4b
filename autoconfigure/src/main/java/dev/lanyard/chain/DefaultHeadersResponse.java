package dev.lanyard.chain;

import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A response that has the default security headers already, and shows the application none of them. */
final class DefaultHeadersResponse extends HttpServletResponseWrapper {

    private final DefaultHeaders defaults;
    private int written;

    DefaultHeadersResponse(HttpServletResponse response, DefaultHeaders defaults) {
        super(response);
        this.defaults = defaults;
        this.written = defaults.writeTo(response);
    }

    @Override
    public void setHeader(String name, @Nullable String value) {
        if (makesRoom(name, value)) {
            super.setHeader(name, value);
            restoreIfRemoved(name, value);
        }
    }

    @Override
    public void addHeader(String name, @Nullable String value) {
        if (makesRoom(name, value)) {
            super.addHeader(name, value);
        }
    }

    @Override
    public void setDateHeader(String name, long date) {
        if (makesRoom(name, date)) {
            super.setDateHeader(name, date);
        }
    }

    @Override
    public void addDateHeader(String name, long date) {
        if (makesRoom(name, date)) {
            super.addDateHeader(name, date);
        }
    }

    @Override
    public void setIntHeader(String name, int value) {
        if (makesRoom(name, value)) {
            super.setIntHeader(name, value);
        }
    }

    @Override
    public void addIntHeader(String name, int value) {
        if (makesRoom(name, value)) {
            super.addIntHeader(name, value);
        }
    }

    @Override
    public void setStatus(int status) {
        boolean wasNotModified = getStatus() == SC_NOT_MODIFIED;
        super.setStatus(status);
        if (status == SC_NOT_MODIFIED) {
            withdraw(defaults.caching());
        } else if (wasNotModified) {
            written |= defaults.writeTo(inner());
        }
    }

    // A session id never goes into a URL.
    @Override
    public String encodeURL(String url) {
        return url;
    }

    @Override
    public String encodeRedirectURL(String url) {
        return url;
    }

    @Override
    public void reset() {
        super.reset();
        written = defaults.writeTo(inner());
    }

    @Override
    public boolean containsHeader(String name) {
        return !isDefault(name) && super.containsHeader(name);
    }

    @Override
    public @Nullable String getHeader(String name) {
        return isDefault(name) ? null : super.getHeader(name);
    }

    @Override
    public Collection<String> getHeaders(String name) {
        return isDefault(name) ? List.of() : super.getHeaders(name);
    }

    @Override
    public Collection<String> getHeaderNames() {
        List<String> names = new ArrayList<>(super.getHeaderNames());
        names.removeIf(this::isDefault);
        return names;
    }

    /** Returns whether the application's header goes out. */
    private boolean makesRoom(String name, @Nullable Object value) {
        int header = defaults.named(name);
        if (header != 0 && (header == defaults.frameOptions() || (value == null && isDefault(name)))) {
            return false;
        } else if (header != 0 && value != null) {
            withdraw(defaults.displacedBy(header));
        }
        return true;
    }

    private void withdraw(int some) {
        defaults.remove(some & written, inner());
        written &= ~some;
    }

    private void restoreIfRemoved(String name, @Nullable String value) {
        if (value == null && defaults.named(name) != 0) {
            written |= defaults.writeTo(inner());
        }
    }

    private boolean isDefault(String name) {
        return (defaults.named(name) & written) != 0;
    }

    private HttpServletResponse inner() {
        return (HttpServletResponse) getResponse();
    }
}
