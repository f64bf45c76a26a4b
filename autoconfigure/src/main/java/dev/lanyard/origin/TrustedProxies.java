package dev.lanyard.origin;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import jakarta.servlet.http.HttpServletRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.security.web.util.matcher.IpAddressMatcher;
import org.springframework.util.Assert;

/**
 * Decides whose forwarded headers count. With {@code TRUST_PROXY}, that setting alone does, whatever the server has made
 * of them. Without it, the server's own handling stands.
 */
public final class TrustedProxies {

    private static final Pattern ADDRESS = Pattern.compile(
            "((25[0-5]|2[0-4][0-9]|1?[0-9]?[0-9])(\\.(?!$)|$)){4}|[0-9a-fA-F]{0,4}:[0-9a-fA-F:.]{1,43}");
    private static final Pattern BRACKETS_OR_PORT = Pattern.compile("\\[(.*)](?::[0-9]+)?|([0-9.]+):[0-9]+");

    private static final List<IpAddressMatcher> PRIVATE = Stream.of(
                    "10.0.0.0/8",
                    "172.16.0.0/12",
                    "192.168.0.0/16",
                    "100.64.0.0/10",
                    "169.254.0.0/16",
                    "127.0.0.0/8",
                    "::1",
                    "fc00::/7",
                    "fe80::/10")
            .map(IpAddressMatcher::new)
            .toList();

    private static final List<IpAddressMatcher> LOOPBACK =
            List.of(new IpAddressMatcher("127.0.0.0/8"), new IpAddressMatcher("::1"));

    private final boolean all;
    private final boolean standardOnly;
    private final List<IpAddressMatcher> proxies = new ArrayList<>();

    public TrustedProxies(List<String> setting) {
        this(setting, false);
    }

    /** With {@code standardOnly}, the proxies write RFC 7239's {@code Forwarded} header and no other. */
    public TrustedProxies(List<String> setting, boolean standardOnly) {
        this.standardOnly = standardOnly;
        String only = setting.size() == 1 ? setting.get(0).toLowerCase(Locale.ROOT) : "";
        this.all = only.equals("true") || only.equals("1");
        if (!all && !only.equals("false") && !only.equals("0")) {
            setting.forEach(range -> proxies.add(matcher(range)));
        }
    }

    private static IpAddressMatcher matcher(String range) {
        try {
            Assert.isTrue(
                    ADDRESS.matcher(range.replaceFirst("/[0-9]{1,3}$", "")).matches(), "not an address");
            return new IpAddressMatcher(range);
        } catch (IllegalArgumentException e) {
            throw new InvalidSetting(
                    "TRUST_PROXY (lanyard.trust-proxy)",
                    "\"" + LogText.of(range) + "\" is not an IP address or range.",
                    "Write true, or a list such as 10.0.0.0/8, ::1.");
        }
    }

    /** By the connection itself, whatever any header says. */
    public static boolean isFromThisMachine(HttpServletRequest request) {
        return contains(LOOPBACK, Arrival.of(request).peer());
    }

    boolean areConfigured() {
        return all || !proxies.isEmpty();
    }

    boolean sent(Arrival arrival) {
        return all || contains(proxies, arrival.peer());
    }

    ForwardedHeaders headers(HttpServletRequest request, Arrival arrival) {
        return new ForwardedHeaders(request, arrival, standardOnly);
    }

    /** The nearest address that is not a trusted proxy's. Anything to the left of it is the client's own word. */
    public String clientAddress(HttpServletRequest request) {
        Arrival arrival = Arrival.of(request);
        if (areConfigured() && !sent(arrival)) {
            return arrival.peer();
        }
        String servers = requireNonNullElse(address(request.getRemoteAddr()), arrival.peer());
        // Spring's filter takes the leftmost address, which the client wrote.
        boolean fromFilter =
                Arrival.passedFilter(request) && !request.getRemoteAddr().equals(arrival.peer());
        List<String> hops =
                areConfigured() || fromFilter ? headers(request, arrival).hops() : List.of();
        return hops.isEmpty() ? servers : nearest(arrival.peer(), hops, areConfigured() ? proxies : PRIVATE);
    }

    private static String nearest(String peer, List<String> hops, List<IpAddressMatcher> skipped) {
        String nearest = peer;
        for (int i = hops.size() - 1; i >= 0; i--) {
            String hop = address(hops.get(i));
            if (hop == null) {
                break;
            }
            nearest = hop;
            if (!contains(skipped, hop)) {
                break;
            }
        }
        return nearest;
    }

    /** Without the port that some load balancers add, which changes with every connection. */
    private static @Nullable String address(String hop) {
        Matcher wrapped = BRACKETS_OR_PORT.matcher(hop);
        String address = wrapped.matches() ? requireNonNullElse(wrapped.group(1), wrapped.group(2)) : hop;
        return ADDRESS.matcher(address).matches() ? address : null;
    }

    private static boolean contains(List<IpAddressMatcher> ranges, String address) {
        try {
            return ranges.stream().anyMatch(range -> range.matches(address));
        } catch (IllegalArgumentException e) {
            return false;
        }
    }
}
