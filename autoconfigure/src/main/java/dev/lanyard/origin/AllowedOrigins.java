package dev.lanyard.origin;

import dev.lanyard.OriginPolicy;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.Urls;
import dev.lanyard.support.WebOrigin;
import jakarta.servlet.http.HttpServletRequest;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The origins that may send requests here, and that a browser may be sent back to. */
public final class AllowedOrigins {

    private static final int MAX_URL_LENGTH = 8192;

    private final BaseUrls urls;
    private final ApplicationCors cors;
    private final List<OriginPolicy> policies;
    private final Set<WebOrigin> exact = new HashSet<>();
    private final Set<String> hosts = new HashSet<>();
    private final List<String> suffixes = new ArrayList<>();
    private final Set<WebOrigin> withCredentials = new HashSet<>();
    private final boolean credentialsForAll;

    public AllowedOrigins(
            OriginProperties properties, BaseUrls urls, List<OriginPolicy> policies, ApplicationCors cors) {
        this.cors = cors;
        this.urls = urls;
        this.policies = policies;
        this.credentialsForAll = properties.credentials().contains("*");
        properties.allowed().forEach(text -> exact.add(origin(text, "VALID_ORIGINS (lanyard.origins.allowed)")));
        properties.hosts().forEach(text -> hosts.add(host(text, "VALID_ORIGIN_HOSTS (lanyard.origins.hosts)")));
        properties
                .suffixes()
                .forEach(text -> suffixes.add("."
                        + host(text.replaceFirst("^\\*?\\.", ""), "VALID_ORIGIN_SUFFIXES (lanyard.origins.suffixes)")));
        properties.credentials().stream()
                .filter(text -> !text.equals("*"))
                .forEach(text -> withCredentials.add(origin(text, "lanyard.origins.credentials")));
        Stream.of(urls.publicOrigin(), urls.uiOrigin())
                .filter(Objects::nonNull)
                .forEach(origin -> hosts.add(origin.host()));
        Stream.ofNullable(urls.uiOrigin()).forEach(withCredentials::add);
    }

    private static WebOrigin origin(String text, String setting) {
        WebOrigin origin = WebOrigin.parse(Urls.withoutFinalSlash(text));
        if (origin == null) {
            throw new InvalidSetting(
                    setting,
                    "\"" + Urls.withoutSecrets(text) + "\" is not an origin.",
                    "Write scheme, host and any port, with no path or wildcard: https://app.example.com");
        }
        return origin;
    }

    private static String host(String text, String setting) {
        WebOrigin origin = WebOrigin.parse("http://" + text);
        if (origin == null || !origin.host().equalsIgnoreCase(text)) {
            throw new InvalidSetting(
                    setting,
                    "\"" + Urls.withoutSecrets(text) + "\" is not a host name.",
                    "Write it without scheme, port or path: example.com");
        }
        return origin.host();
    }

    boolean allows(WebOrigin origin, HttpServletRequest request) {
        String dotted = "." + origin.host();
        return exact.contains(origin)
                || hosts.contains(origin.host())
                || suffixes.stream().anyMatch(dotted::endsWith)
                || origin.host().equals(urls.requestOrigin(request).host())
                || policies.stream().anyMatch(policy -> policy.allows(origin.toString(), request));
    }

    /** For an origin that is allowed. */
    boolean allowsCredentials(WebOrigin origin) {
        return credentialsForAll || withCredentials.contains(origin);
    }

    /** Returns where to send the browser, as an absolute URL in printable ASCII; the default for no request. */
    public String returnUrl(@Nullable String requested, HttpServletRequest request) {
        if (requested == null || requested.isEmpty()) {
            return urls.home(request);
        }
        checkLength(requested);
        boolean local = requested.startsWith("/") && !requested.startsWith("//") && !requested.startsWith("/\\");
        String url = local ? urls.origin(request) + requested : requested;
        WebOrigin origin = WebOrigin.ofUrl(url);
        if (origin == null
                || !origin.isHttp()
                || url.chars().anyMatch(Character::isISOControl)
                || !(allows(origin, request) || cors.trustsAnywhere(origin))) {
            throw new Refusal(Reason.RETURN_URL_FORBIDDEN)
                    .comparing("a local path or an allowed origin", Urls.withoutSecrets(requested));
        }
        String escaped = Urls.percentEncode(url, " \"'<>\\`");
        checkLength(escaped);
        return escaped;
    }

    /** A return URL travels, encoded, in headers of limited size. */
    public static void checkLength(String url) {
        if (url.length() > MAX_URL_LENGTH || Urls.encode(url).length() > MAX_URL_LENGTH) {
            throw new Refusal(
                    Reason.REQUEST_INVALID,
                    "The address to return to is longer than " + MAX_URL_LENGTH + " characters once encoded.");
        }
    }
}
