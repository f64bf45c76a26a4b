package dev.lanyard.tenant;

import static dev.lanyard.harness.Values.change;
import static dev.lanyard.harness.Values.map;

import dev.lanyard.AuthInfo;
import dev.lanyard.IssuerLookup;
import dev.lanyard.IssuerSelector;
import dev.lanyard.LoginRedirect;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.Routes;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.TwoInstances;
import dev.lanyard.harness.Values;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.security.authentication.BadCredentialsException;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Two instances of an application whose issuers are rows of its own, and whose requests name one of them. */
abstract class Tenants {
    static final String KEY = "an-api-key-for-operators";
    static final String TENANT = "X-Tenant";
    static final TestClock CLOCK = new TestClock();
    static final Map<String, Map<String, Object>> ROWS = new ConcurrentHashMap<>();
    static final List<String> ASKED = new CopyOnWriteArrayList<>();
    static volatile Consumer<String> beforeAnswer = iss -> {};

    @AutoClose
    static TestProvider staff;

    @AutoClose
    static TestProvider entra;

    @AutoClose
    static TwoInstances instances;

    static TestApp app;

    @AutoClose
    final TestProvider acme = new TestProvider(CLOCK);

    @AutoClose
    final TestProvider globex = new TestProvider(CLOCK);

    @BeforeAll
    static void start() {
        staff = new TestProvider(CLOCK);
        entra = new TestProvider(CLOCK);
        IssuerLookup lookup = iss -> {
            ASKED.add(iss);
            Map<String, Object> row = ROWS.get(iss);
            beforeAnswer.accept(iss);
            return row;
        };
        IssuerSelector selector = request -> {
            String tenant = request.getRequestURI().startsWith("/t/")
                    ? request.getRequestURI().split("/")[2].replace('_', '/')
                    : request.getHeader(TENANT);
            return switch (String.valueOf(tenant)) {
                case "unknown" -> throw new BadCredentialsException("No such tenant");
                case "broken" -> throw new IllegalStateException("The database is down");
                default -> tenant == null || !tenant.matches("[0-9]+") ? tenant : "http://127.0.0.1:" + tenant;
            };
        };
        Map<String, Object> shared = map(
                "iss",
                "entra/{tenantid}",
                "tenants",
                "a,b",
                "url",
                entra.url + "/jwks",
                "login",
                map("authorizationUrl", entra.url + "/authorize", "tokenUrl", entra.url + "/token"));
        instances = new TwoInstances(
                CLOCK,
                () -> TestApp.on(CLOCK)
                        .loginAt(staff)
                        .with(Pages.class)
                        .env("JWT_TRUSTED_AUDIENCES", "api", "JWT_TRUSTED_ISSUERS", Values.json(shared))
                        .properties(
                                "lanyard.api-keys[0].name",
                                "operator",
                                "lanyard.api-keys[0].key",
                                KEY,
                                "lanyard.issuer-lookup.max-concurrent",
                                "2",
                                "lanyard.issuer-lookup.max-misses",
                                "5",
                                "lanyard.strict",
                                "true",
                                "lanyard.accepted-findings",
                                "no-audience")
                        .bean("lookup", lookup)
                        .bean("selector", selector));
        app = instances.first;
    }

    @BeforeEach
    void addTenants() {
        CLOCK.advance(Duration.ofHours(2));
        ROWS.clear();
        ASKED.clear();
        beforeAnswer = iss -> {};
        ROWS.put(acme.iss, row(acme));
        ROWS.put(globex.iss, row(globex));
    }

    static <T> CompletableFuture<T> inBackground(Supplier<T> task) {
        return CompletableFuture.supplyAsync(task, work -> new Thread(work).start());
    }

    static Reply as(String token, String tenant) {
        return app.get("/me", "Authorization", "Bearer " + token, TENANT, tenant);
    }

    static String pageOf(TestProvider provider) {
        return "/t/" + URI.create(provider.iss).getPort() + "/page";
    }

    static String token(TestProvider provider, Object... changes) {
        return provider.keys.get(0).sign(change(provider.claims("aud", "api"), changes));
    }

    static Map<String, Object> row(TestProvider provider, Object... changes) {
        return change(
                map(
                        "iss",
                        provider.iss,
                        "login",
                        map("clientId", TestProvider.CLIENT_ID, "clientSecret", TestProvider.CLIENT_SECRET)),
                changes);
    }

    @RestController
    static class Pages {
        @LoginRedirect
        @GetMapping("/t/{tenant}/page")
        Map<String, Object> page(AuthInfo user) {
            return Routes.show(user);
        }
    }
}
