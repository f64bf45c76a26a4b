package dev.lanyard.bench;

import com.nimbusds.jose.JWSAlgorithm;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.IntFunction;

/**
 * One kind of request, and the servers that get it.
 *
 * @param setups the servers to compare with, and last one with Lanyard
 * @param path the nth request's path
 * @param fresh whether a measured round must never repeat a header
 * @param header the nth request's header, given the URL of the application that sessions come from
 */
record Work(
        String name,
        List<Setup> setups,
        IntFunction<String> path,
        int status,
        boolean fresh,
        BiFunction<String, Integer, String> header) {

    static final IntFunction<String> HELLO = n -> "/hello";

    static List<Work> all(Provider provider) {
        List<Setup> all = List.of(Setup.BARE, Setup.BARE_HEADERS, Setup.STOCK, Setup.STOCK_CACHED, Setup.LANYARD);
        List<Setup> stock = List.of(Setup.STOCK, Setup.LANYARD);
        List<Setup> bare = List.of(Setup.BARE, Setup.LANYARD);
        List<Setup> curves = List.of(Setup.STOCK, Setup.LANYARD_BOUNCY_CASTLE, Setup.LANYARD_CORRETTO, Setup.LANYARD);
        List<Setup> routes = List.of(Setup.BARE_ROUTES, Setup.LANYARD_ROUTES);
        List<Setup> actuator = List.of(Setup.BARE_ACTUATOR, Setup.LANYARD_ACTUATOR_UNOBSERVED, Setup.LANYARD_ACTUATOR);
        BiFunction<String, Integer, String> rs256 = (app, n) -> bearer(provider, JWSAlgorithm.RS256, provider.iss(0));
        BiFunction<String, Integer, String> es256 = (app, n) -> bearer(provider, JWSAlgorithm.ES256, provider.iss(0));
        BiFunction<String, Integer, String> garbage = (app, n) ->
                "Authorization: Bearer " + UUID.randomUUID().toString().repeat(27);
        BiFunction<String, Integer, String> stranger =
                (app, n) -> bearer(provider, JWSAlgorithm.RS256, "https://stranger.example/" + n);
        return List.of(
                new Work("Repeated RS256", all, HELLO, 200, false, rs256),
                new Work("Repeated ES256", stock, HELLO, 200, false, es256),
                new Work("Cookie session", bare, HELLO, 200, false, (app, n) -> "Cookie: " + provider.logIn(app)),
                new Work("Open route", bare, n -> "/open", 200, false, (app, n) -> "Accept: */*"),
                new Work(
                        "Path variables",
                        routes,
                        n -> "/api/things" + n % Setup.MANY_ROUTES + "/" + n,
                        200,
                        false,
                        rs256),
                new Work("With Actuator", actuator, HELLO, 200, false, rs256),
                new Work("New RS256", stock, HELLO, 200, true, rs256),
                new Work("New ES256", curves, HELLO, 200, true, es256),
                new Work("Garbage", stock, HELLO, 401, false, garbage),
                new Work("Untrusted issuer", stock, HELLO, 401, false, stranger));
    }

    static String bearer(Provider provider, JWSAlgorithm algorithm, String iss) {
        return "Authorization: Bearer " + provider.token(algorithm, iss, Map.of());
    }
}
