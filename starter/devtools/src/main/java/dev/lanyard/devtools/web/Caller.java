package dev.lanyard.devtools.web;

import dev.lanyard.support.WebOrigin;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/**
 * Who sent a request to the provider or the console, as far as the connection and the headers show.
 *
 * @param peer the address at the other end of the connection
 * @param port the port that the request arrived at
 */
public record Caller(String peer, String protocol, String scheme, int port, HttpHeaders headers) {

    private static final Pattern LOOPBACK =
            Pattern.compile("(::ffff:)?127(\\.[0-9]{1,3}){3}|\\[?(::|(0:){7})1(%\\w+)?]?");
    private static final Pattern PROXY_HEADER =
            Pattern.compile("(?i)forwarded|via|x-(forwarded|original|envoy)-.*|.*-(real|client|connecting)-ip");

    public static boolean isLoopbackAddress(String address) {
        return LOOPBACK.matcher(address).matches();
    }

    /** Goes by the name alone. What a name resolves to is up to its owner, who can point it here at any time. */
    public static boolean isLoopback(WebOrigin origin) {
        return origin.isHttp() && new WebOrigin("http", origin.host(), origin.port()).isPlainLoopback();
    }

    /** The origin that the request was sent to; null without one well-formed Host. */
    public @Nullable WebOrigin target() {
        List<String> hosts = headers.getOrEmpty(HttpHeaders.HOST);
        return hosts.size() == 1 ? WebOrigin.parse(scheme + "://" + hosts.get(0)) : null;
    }

    /** Why this may be somebody on another machine; null for a program on this one that calls us directly. */
    public @Nullable String whyNotLocal() {
        WebOrigin target = target();
        if (!isLoopbackAddress(peer)) {
            return "it does not come from a loopback address";
        } else if (target == null || !isLoopback(target)) {
            return "its Host is not localhost or a loopback address";
        } else if (headers.headerNames().stream().anyMatch(PROXY_HEADER.asMatchPredicate())) {
            return "it has a proxy's headers";
        }
        // A proxy that adds no header still shows: it passes on its own port, or, as nginx long did, speaks HTTP/1.0.
        return target.port() != port || protocol.equals("HTTP/1.0") ? "it seems to have passed a proxy" : null;
    }

    /** Whether a page of another origin made the browser send it. Another port of localhost is another origin. */
    public boolean isFromAnotherOrigin() {
        WebOrigin target = target();
        return headers.getOrEmpty("Sec-Fetch-Site").stream()
                        .anyMatch(site -> !site.equals("same-origin") && !site.equals("none"))
                || headers.getOrEmpty(HttpHeaders.ORIGIN).stream()
                        .anyMatch(origin -> target == null || !target.equals(WebOrigin.parse(origin)));
    }
}
