package dev.lanyard.outbound;

import static dev.lanyard.harness.Values.change;
import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.lanyard.AuthInfo;
import dev.lanyard.AuthOptional;
import dev.lanyard.ServiceTokenException;
import dev.lanyard.ServiceTokens;
import dev.lanyard.TokenForwarding;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestKey;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.TestServer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.http.HttpMethod;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.RestClient;
import org.springframework.web.service.annotation.GetExchange;
import org.springframework.web.service.registry.ImportHttpServices;

/** An application with clients of every kind, their providers, and the service that they call. */
@ExtendWith(OutputCaptureExtension.class)
abstract class ServiceCalls {
    static final TestClock CLOCK = new TestClock();
    static final String API_KEY = "a key that stays here";
    static final TestServer.Route ECHO = call -> call.answer(200, String.valueOf(call.authorization()));

    @AutoClose
    static TestProvider idp;

    @AutoClose
    static TestProvider partner;

    @AutoClose
    static TestProvider outside;

    @AutoClose
    static TestProvider entra;

    @AutoClose
    static TestServer service;

    @AutoClose
    static TestServer elsewhere;

    @AutoClose
    static TestApp app;

    @BeforeAll
    static void start() {
        idp = new TestProvider(CLOCK);
        partner = new TestProvider(CLOCK);
        outside = new TestProvider(CLOCK);
        entra = new TestProvider(CLOCK);
        service = new TestServer();
        elsewhere = new TestServer();
        // Nothing listens at the public name, so a call that misses the internal URL fails.
        partner.iss = idp.url + "/partner";
        partner.publishAt(partner.iss);
        entra.iss = entra.url + "/{tenantid}/v2.0";
        entra.metadata.put("token_endpoint", entra.url + "/organizations/token");
        TestApp.Builder builder = TestApp.on(CLOCK)
                .loginAt(idp)
                .enable("http-clients")
                .with(Relay.class)
                // Boot's default, which Spring Cloud Gateway changes by being on the classpath.
                .properties("spring.http.clients.redirects", "follow-when-possible")
                .properties(
                        "lanyard.api-keys[0].name",
                        "cron",
                        "lanyard.api-keys[0].key",
                        API_KEY,
                        "lanyard.forward-token-to",
                        service.url,
                        "lanyard.provider.timeout",
                        "60s",
                        "lanyard.issuers[0].iss",
                        partner.iss,
                        "lanyard.issuers[0].internal-url",
                        partner.url,
                        "lanyard.issuers[0].login.client-id",
                        "at-partner",
                        "lanyard.issuers[0].login.client-secret",
                        "partner secret",
                        "lanyard.issuers[1].iss",
                        entra.iss,
                        "lanyard.issuers[1].tenants",
                        "north, south",
                        "spring.http.serviceclient.billing.base-url",
                        service.url + "/",
                        "spring.http.serviceclient.stock.base-url",
                        service.url,
                        "spring.http.serviceclient.open.base-url",
                        service.url,
                        "lanyard.clients.billing.issuer",
                        idp.iss);
        addClientsOfOurIssuers(builder);
        addClientsOfOtherServers(builder);
        app = builder.start();
        assertThat(List.of(idp, partner, outside, entra)).allMatch(provider -> provider.calls.isEmpty());
    }

    private static void addClientsOfOurIssuers(TestApp.Builder builder) {
        client(
                builder,
                "machine",
                "issuer",
                idp.iss,
                "client-id",
                "robot",
                "client-secret",
                "robot ${secret}",
                "scopes",
                "read write, more",
                "audiences",
                "a, b",
                "resources",
                "https://api.example",
                "parameters.org_id",
                "7",
                "groups",
                "stock");
        client(builder, "user", "grant", "token-exchange", "audiences", "billing");
        client(
                builder,
                "pinned",
                "grant",
                "token_exchange",
                "issuer",
                idp.iss,
                "client-id",
                "robot",
                "client-secret",
                "s");
        client(builder, "federated", "grant", "token-exchange", "issuer", idp.iss, "caller-issuers", partner.iss);
    }

    private static void addClientsOfOtherServers(TestApp.Builder builder) {
        client(
                builder,
                "outside",
                "issuer",
                outside.iss,
                "client-id",
                "guest",
                "auth-method",
                "private_key_jwt",
                "private-key",
                TestKey.of("ES256").privatePem());
        client(
                builder,
                "plain",
                "token-url",
                outside.url + "/token",
                "client-id",
                "guest",
                "client-secret",
                "s",
                "auth-method",
                "basic");
        client(
                builder,
                "graph",
                "grant",
                "on-behalf-of",
                "issuer",
                entra.iss,
                "client-id",
                "api",
                "client-secret",
                "s",
                "scopes",
                "api://graph/.default");
        client(builder, "north", "grant", "on-behalf-of", "issuer", entra.url + "/north/v2.0", "scopes", "x");
        client(builder, "daemon", "issuer", entra.url + "/south/v2.0", "client-id", "api", "client-secret", "s");
    }

    static void client(TestApp.Builder builder, String name, Object... fields) {
        change(map("hosts", service.url), fields)
                .forEach((field, value) -> builder.properties("lanyard.clients." + name + "." + field, value));
    }

    @BeforeEach
    void forgetEverything() {
        CLOCK.advance(Duration.ofHours(2));
        List.of(idp, partner, outside, entra).forEach(TokenProvider::reset);
        entra.routes.put("/organizations/v2.0" + TestProvider.DISCOVERY, entra.routes.get(TestProvider.DISCOVERY));
        List.of("north", "south")
                .forEach(tenant -> entra.routes.put("/" + tenant + "/token", entra.routes.get("/token")));
        for (TestServer server : List.of(service, elsewhere)) {
            server.calls.clear();
            server.routes.put("/echo", ECHO);
        }
    }

    static ResponseEntity<String> send(HttpMethod method, String url) {
        return app.bean(Relay.class)
                .client("machine")
                .method(method)
                .uri(url)
                .headers(headers -> headers.set("Content-Type", "application/x-www-form-urlencoded"))
                .body(method == HttpMethod.GET ? "" : "order=1")
                .retrieve()
                .onStatus(status -> true, (request, response) -> {})
                .toEntity(String.class);
    }

    static String call() {
        return send(HttpMethod.GET, service.url + "/echo").getBody();
    }

    static String as(String token, String client) {
        return app.as(token, "/relay/" + client).hasStatus(200).body();
    }

    static ServiceTokenException failure(String client) {
        return catchThrowableOfType(
                ServiceTokenException.class, () -> app.bean(ServiceTokens.class).token(client));
    }

    static String entraToken(String tenant) {
        return entra.token("iss", entra.url + "/" + tenant + "/v2.0", "tid", tenant);
    }

    interface Billing {
        @GetExchange("/echo")
        String echo();
    }

    interface Stock {
        @GetExchange("/echo")
        String echo();
    }

    interface Open {
        @GetExchange("/echo")
        String echo();
    }

    @RestController
    @ImportHttpServices(group = "billing", types = Billing.class)
    @ImportHttpServices(group = "stock", types = Stock.class)
    @ImportHttpServices(group = "open", types = Open.class)
    static class Relay {
        static final AtomicReference<AuthInfo> LAST_USER = new AtomicReference<>();

        private final RestClient.Builder builder;
        private final ServiceTokens tokens;
        private final TokenForwarding forwarding;

        Relay(RestClient.Builder builder, ServiceTokens tokens, TokenForwarding forwarding) {
            this.builder = builder;
            this.tokens = tokens;
            this.forwarding = forwarding;
        }

        RestClient client(String name) {
            return builder.clone().requestInterceptor(tokens.interceptor(name)).build();
        }

        @AuthOptional
        @GetMapping("/relay/{client}")
        String relay(@PathVariable String client, @Nullable AuthInfo user) {
            LAST_USER.set(user);
            try {
                return client(client)
                        .get()
                        .uri(service.url + "/echo")
                        .retrieve()
                        .body(String.class);
            } catch (ServiceTokenException e) {
                return e.getMessage();
            }
        }

        @GetMapping("/forward")
        String forward(@RequestParam String to) {
            return builder.clone()
                    .requestInterceptor(forwarding)
                    .build()
                    .get()
                    .uri(to)
                    .retrieve()
                    .body(String.class);
        }
    }
}
