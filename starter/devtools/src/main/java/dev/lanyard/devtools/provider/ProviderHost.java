package dev.lanyard.devtools.provider;

import static java.util.Objects.requireNonNull;

import com.sun.net.httpserver.HttpServer;
import dev.lanyard.support.DaemonThreads;
import dev.lanyard.support.Hashes;
import dev.lanyard.support.InvalidSetting;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Keeps the providers of this JVM. Its callers may be in another class loader, so it speaks only in the JDK's types. */
final class ProviderHost implements Function<Map<String, Object>, Map<String, Object>> {

    static final String APPLICATION = "application";
    static final String PORT = "port";
    static final String LIFETIME = "lifetime";
    static final String USERS = "users";

    static final String ISSUER = "issuer";
    static final String CLIENT_SECRET = "clientSecret";
    static final String COOKIE_SECRET = "cookieSecret";
    static final String TOKENS = "tokens";

    private static final Map<String, Running> PROVIDERS = new ConcurrentHashMap<>();

    @Override
    @SuppressWarnings("unchecked")
    public Map<String, Object> apply(Map<String, Object> given) {
        int port = (Integer) requireNonNull(given.get(PORT));
        Realm realm = new Realm(
                (String) requireNonNull(given.get(APPLICATION)),
                (Map<String, Map<String, Object>>) requireNonNull(given.get(USERS)),
                (Duration) requireNonNull(given.get(LIFETIME)));
        Running running =
                PROVIDERS.computeIfAbsent(port == 0 ? realm.application() : "port " + port, key -> start(port, realm));
        running.realm().set(realm);
        return running.handle();
    }

    private static Running start(int port, Realm first) {
        AtomicReference<Realm> realm = new AtomicReference<>(first);
        Executor threads = Executors.newCachedThreadPool(DaemonThreads.named("lanyard-dev-provider-"));
        HttpServer http = listen(port);
        String issuer = "http://127.0.0.1:" + http.getAddress().getPort();
        String clientSecret = Hashes.random();
        // Making a key takes a while, so the application goes on starting meanwhile.
        CompletableFuture<AuthorizationServer> server =
                CompletableFuture.supplyAsync(() -> new AuthorizationServer(issuer, clientSecret, realm::get), threads);
        http.createContext("/", new ProviderEndpoints(issuer, server::join, realm::get));
        http.setExecutor(threads);
        // Its thread takes after the one that starts it, and must not keep the JVM alive.
        threads.execute(http::start);
        UnaryOperator<String> tokens = username -> server.join().tokenFor(username);
        return new Running(
                realm,
                Map.of(ISSUER, issuer, CLIENT_SECRET, clientSecret, COOKIE_SECRET, Hashes.random(), TOKENS, tokens));
    }

    private static HttpServer listen(int port) {
        return DaemonThreads.startingThreads(() -> {
            try {
                InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
                return HttpServer.create(new InetSocketAddress(loopback, port), 0);
            } catch (IOException e) {
                throw new InvalidSetting(
                        "lanyard.dev.port",
                        "the development provider cannot listen on port " + port + " (" + e.getMessage() + ").",
                        "Choose another port, or remove the setting to get a free one.");
            }
        });
    }

    private record Running(AtomicReference<Realm> realm, Map<String, Object> handle) {}
}
