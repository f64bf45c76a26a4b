package dev.lanyard.cookie;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lanyard.servlet.CookieHeaders;
import jakarta.servlet.http.HttpServletRequest;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** The cookies of one request, with split values joined again. */
public final class RequestCookies {

    /** Stands where a value was split, before the number of parts. Encoding never leaves a bare % in a value. */
    static final String SPLIT = "%split";

    static final int MAX_PARTS = 40;

    private final Map<String, Value> values = new LinkedHashMap<>();

    private RequestCookies() {}

    /** Reads the header itself, which takes a fraction of the time that the container's parser does. */
    public static RequestCookies of(HttpServletRequest request) {
        RequestCookies cookies = new RequestCookies();
        CookieHeaders.of(request).forEach(cookies::add);
        return cookies;
    }

    private void add(String header) {
        int equals = header.indexOf('=');
        for (int start = 0; equals >= 0; ) {
            int semicolon = header.indexOf(';', start);
            int end = semicolon < 0 ? header.length() : semicolon;
            if (equals > start && equals < end) {
                values.putIfAbsent(header.substring(start, equals).trim(), new Value(header, equals + 1, end));
            }
            start = end + 1;
            equals = equals < start ? header.indexOf('=', start) : equals;
        }
    }

    /** Null when the cookie is absent or empty, or a part of it is missing. */
    public @Nullable String get(String name) {
        String value = text(name);
        if (value != null && value.startsWith(SPLIT)) {
            value = join(name, value.substring(SPLIT.length()));
        }
        if (value == null || value.isEmpty()) {
            return null;
        }
        try {
            return value.indexOf('%') < 0 ? value : StringUtils.uriDecode(value, UTF_8);
        } catch (IllegalArgumentException notEncoded) {
            return value;
        }
    }

    private @Nullable String join(String name, String count) {
        StringBuilder whole = new StringBuilder();
        for (int i = 1; i <= MAX_PARTS; i++) {
            String part = text(partName(name, i));
            if (part == null) {
                return null;
            }
            whole.append(part);
            if (count.equals(Integer.toString(i))) {
                return whole.toString();
            }
        }
        return null;
    }

    private @Nullable String text(String name) {
        Value value = values.get(name);
        return value == null ? null : value.text();
    }

    static String partName(String name, int number) {
        return name + "." + number;
    }

    public Set<String> names() {
        return values.keySet();
    }

    /** The bytes that the cookies with such names take in a request. */
    int size(Predicate<String> names) {
        return values.entrySet().stream()
                .filter(cookie -> names.test(cookie.getKey()))
                .mapToInt(cookie ->
                        cookie.getKey().length() + cookie.getValue().text().length() + "=; ".length())
                .sum();
    }

    /** A place in a header. Values run to several kilobytes together, and a request reads few of them. */
    private record Value(String header, int start, int end) {

        String text() {
            String value = header.substring(start, end).trim();
            boolean quoted = value.length() > 1 && value.startsWith("\"") && value.endsWith("\"");
            return quoted ? value.substring(1, value.length() - 1) : value;
        }
    }
}
