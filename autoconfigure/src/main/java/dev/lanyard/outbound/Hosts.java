package dev.lanyard.outbound;

import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.Urls;
import dev.lanyard.support.WebOrigin;
import java.net.URI;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The origins to which a token may be sent. */
record Hosts(Set<WebOrigin> origins) {

    /** A bare host name means https on its default port; anything else is written as an origin. */
    static Hosts parse(List<String> hosts, String setting) {
        Set<WebOrigin> origins = new HashSet<>();
        for (String host : hosts) {
            WebOrigin origin = WebOrigin.parse(host.contains("://") ? Urls.withoutFinalSlash(host) : "https://" + host);
            if (origin == null || !origin.isHttp()) {
                throw new InvalidSetting(
                        setting,
                        "\"" + Urls.withoutSecrets(host) + "\" is not a host.",
                        "Write api.example.com, or an origin such as http://billing:8080.");
            }
            origins.add(origin);
        }
        return new Hosts(Set.copyOf(origins));
    }

    boolean include(URI url) {
        WebOrigin origin = WebOrigin.ofUrl(url.toString());
        return origin != null && origins.contains(origin);
    }
}
