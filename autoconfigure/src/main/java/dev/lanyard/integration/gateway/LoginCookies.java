package dev.lanyard.integration.gateway;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.request.BrowserLogins;
import dev.lanyard.request.CredentialSource;
import dev.lanyard.session.SessionCookies;
import dev.lanyard.settings.LanyardProperties;
import dev.lanyard.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.http.HttpHeaders;

/** Tells this application's login cookies from all others. A login that is off has none: they are another service's. */
final class LoginCookies {
    private final Pattern names;
    private final List<String> sources;

    LoginCookies(LanyardProperties properties, BrowserLogins logins) {
        this.sources = logins.cookies().stream().map(CredentialSource::name).toList();
        List<String> stems = new ArrayList<>(List.of("(?!)"));
        if (sources.contains("oauth-cookie")) {
            String name = properties.cookie().name();
            SessionCookies.namesFor(name).forEach(cookie -> stems.add(Pattern.quote(cookie)));
            stems.add(Pattern.quote(name) + "_login_[\\w-]+");
        }
        if (sources.contains("unified-auth-cookie")) {
            stems.add(Pattern.quote(requireNonNullElse(properties.unifiedAuth().cookieName(), "lanyard_ua")));
        }
        this.names = Pattern.compile("(" + String.join("|", stems) + ")(\\.[0-9]+)?");
    }

    /** Whether other services are likely to read one of them. */
    boolean areShared(Settings settings) {
        return sources.contains("unified-auth-cookie")
                || (sources.contains("oauth-cookie") && settings.isCookieShared());
    }

    /** For a pair of a Cookie header, or a Set-Cookie line. */
    boolean includes(String cookie) {
        return names.matcher(nameOf(cookie)).matches();
    }

    /** A request's headers without the login's cookies. */
    HttpHeaders strip(HttpHeaders request) {
        return withCookies(request, pairsOf(request).filter(pair -> !includes(pair)));
    }

    /** A request's headers as the browser will send them once it has these Set-Cookie lines. */
    HttpHeaders renew(HttpHeaders request, List<String> setCookies) {
        List<String> written = setCookies.stream()
                .filter(this::includes)
                .map(line -> line.split(";", -1)[0])
                .toList();
        List<String> outdated = written.stream().map(LoginCookies::nameOf).toList();
        return written.isEmpty()
                ? request
                : withCookies(
                        request,
                        Stream.concat(
                                pairsOf(request).filter(pair -> !outdated.contains(nameOf(pair))),
                                written.stream().filter(pair -> !pair.endsWith(nameOf(pair) + "="))));
    }

    /** A response's headers without those that would set or remove the login's cookies. */
    HttpHeaders protect(HttpHeaders response) {
        List<String> others = response.getOrEmpty(HttpHeaders.SET_COOKIE).stream()
                .filter(line -> !includes(line))
                .toList();
        return with(response, HttpHeaders.SET_COOKIE, others);
    }

    private static Stream<String> pairsOf(HttpHeaders request) {
        return request.getOrEmpty(HttpHeaders.COOKIE).stream()
                .flatMap(header -> Stream.of(header.split(";", -1)))
                .map(String::trim)
                .filter(pair -> !pair.isEmpty());
    }

    private static String nameOf(String cookie) {
        return cookie.split("=", 2)[0].trim();
    }

    private static HttpHeaders withCookies(HttpHeaders request, Stream<String> pairs) {
        String header = String.join("; ", pairs.toList());
        return with(request, HttpHeaders.COOKIE, header.isEmpty() ? List.of() : List.of(header));
    }

    private static HttpHeaders with(HttpHeaders headers, String name, List<String> values) {
        HttpHeaders copy = HttpHeaders.copyOf(headers);
        copy.remove(name);
        values.forEach(value -> copy.add(name, value));
        return copy;
    }
}
