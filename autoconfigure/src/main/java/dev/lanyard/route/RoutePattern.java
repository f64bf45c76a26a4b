package dev.lanyard.route;

import dev.lanyard.origin.BaseUrls;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.PathContainer;
import org.springframework.util.Assert;
import org.springframework.web.bind.annotation.RequestMethod;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;

/**
 * One item of a list of routes: a path pattern below the context root, with an optional method.
 *
 * @param method null for all
 */
public record RoutePattern(@Nullable String method, PathPattern pattern) {

    private static final Pattern ENTRY = Pattern.compile("(?:([A-Za-z]+)[ :]+)?(/\\S*)");

    /** A pattern that closes routes ignores letter case, since the application's handlers may. */
    public static RoutePattern parse(String text, boolean closes, String setting) {
        Matcher entry = ENTRY.matcher(text);
        PathPatternParser parser = new PathPatternParser();
        parser.setCaseSensitive(!closes);
        try {
            Assert.isTrue(entry.matches(), "not a route");
            String method = entry.group(1) == null
                    ? null
                    : RequestMethod.valueOf(entry.group(1).toUpperCase(Locale.ROOT))
                            .name();
            return new RoutePattern(method, parser.parse(entry.group(2)));
        } catch (IllegalArgumentException e) {
            throw new InvalidSetting(
                    setting,
                    "\"" + LogText.of(text) + "\" is not a route.",
                    "Write a path pattern with an optional method: /assets/** or GET /docs/*");
        }
    }

    public boolean matches(HttpServletRequest request) {
        return matches(request.getMethod(), PathContainer.parsePath(BaseUrls.path(request)));
    }

    boolean matches(String requested, PathContainer path) {
        return covers(requested) && pattern.matches(path);
    }

    boolean covers(String requested) {
        return method == null || method.equals(requested) || (method.equals("GET") && requested.equals("HEAD"));
    }

    String path() {
        return pattern.getPatternString();
    }
}
