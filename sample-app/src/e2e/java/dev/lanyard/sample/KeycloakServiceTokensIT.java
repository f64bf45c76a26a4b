package dev.lanyard.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.lanyard.ServiceTokenException;
import dev.lanyard.ServiceTokens;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.web.client.RestClient;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;
import tools.jackson.databind.json.JsonMapper;

/** A service named "orders" gets tokens from Keycloak, and calls the blog with them. */
class KeycloakServiceTokensIT {

    @AutoClose
    private static Keycloak keycloak;

    @AutoClose
    private static SampleServer blog;

    @AutoClose
    private static ConfigurableApplicationContext orders;

    @BeforeAll
    static void start() throws IOException {
        keycloak = new Keycloak();
        keycloak.createRealm("services", Map.of());
        addClient("orders", "blog");
        addClient("shop", "orders");
        String issuer = keycloak.url() + "/realms/services";
        blog = new SampleServer("OAUTH_URLS=" + issuer, "JWT_TRUSTED_AUDIENCES=blog", "OAUTH_COOKIE_CLIENT_ID=blog");
        SpringApplicationBuilder builder = new SpringApplicationBuilder(Orders.class)
                .properties(
                        "spring.config.name=orders",
                        "spring.sql.init.mode=never",
                        "spring.main.banner-mode=off",
                        "logging.level.root=warn",
                        "server.address=127.0.0.1",
                        "server.port=0",
                        "server.shutdown=immediate",
                        "lanyard.provider.timeout=60s",
                        "lanyard.oauth-urls=" + issuer);
        Map.of("itself", "client-credentials", "caller", "token-exchange", "stranger", "client-credentials")
                .forEach((name, grant) -> builder.properties(
                        "lanyard.clients." + name + ".grant=" + grant,
                        "lanyard.clients." + name + ".hosts=" + blog.url(),
                        "lanyard.clients." + name + ".client-id=orders",
                        "lanyard.clients." + name + ".client-secret="
                                + (name.equals("stranger") ? "wrong" : Keycloak.CLIENT_SECRET)));
        orders = builder.properties("lanyard.clients.caller.audiences=blog").run();
    }

    private static void addClient(String name, String audience) {
        keycloak.change("POST", "/services/clients", JsonMapper.shared().readTree("""
                {"clientId": "%s", "secret": "%s", "directAccessGrantsEnabled": true, "serviceAccountsEnabled": true,
                 "attributes": {"standard.token.exchange.enabled": "true"},
                 "protocolMappers": [{"name": "audience", "protocol": "openid-connect", "protocolMapper": "oidc-audience-mapper",
                                      "config": {"included.client.audience": "%s", "access.token.claim": "true"}}]}
                """.formatted(
                        name, Keycloak.CLIENT_SECRET, audience)));
    }

    /** What the blog says about its caller when Ada, logged in at a client, has called the orders service. */
    private static Client.Answer relay(String token, String client) {
        return new Client("http://127.0.0.1:" + orders.getEnvironment().getProperty("local.server.port"))
                .bearer(token)
                .get("/" + client);
    }

    private static String adasToken(String client) {
        return keycloak.tokens("services", client).at("/access_token");
    }

    @Test
    void clientCredentialsNameTheService() {
        String ada = adasToken("shop");
        Client.Answer first = relay(ada, "itself");

        assertThat(first.at("/claims/preferred_username")).isEqualTo("service-account-orders");
        assertThat(relay(ada, "itself").at("/claims/jti")).isEqualTo(first.at("/claims/jti"));
    }

    @Test
    void anExchangedTokenNamesTheUserAndOpensTheBlog() {
        String ada = adasToken("shop");
        assertThat(blog.client().bearer(ada).get("/api/me").status()).isEqualTo(401);

        Client.Answer first = relay(ada, "caller");

        assertThat(first.at("/claims/preferred_username")).isEqualTo("ada");
        assertThat(first.at("/clientId")).isEqualTo("orders");
        assertThat(relay(ada, "caller").at("/claims/jti")).isEqualTo(first.at("/claims/jti"));
    }

    @Test
    void aRefusedExchangeHasKeycloaksReason() {
        assertThat(relay(adasToken("other"), "caller").body())
                .contains("\"caller\"", "access_denied", "not within the token audience");
    }

    @Test
    void aWrongSecretIsNamedAsSuch() {
        assertThatExceptionOfType(ServiceTokenException.class)
                .isThrownBy(() -> orders.getBean(ServiceTokens.class).token("stranger"))
                .withMessageContainingAll("\"stranger\"", "answered 401");
    }

    /** Not a component, so that the blog does not pick it up. */
    @EnableAutoConfiguration
    static class Orders {
        @Bean
        RouterFunction<ServerResponse> relay(ServiceTokens tokens) {
            return RouterFunctions.route()
                    .GET(
                            "/{client}",
                            request -> ServerResponse.ok()
                                    .body(RestClient.builder()
                                            .requestInterceptor(tokens.interceptor(request.pathVariable("client")))
                                            .build()
                                            .get()
                                            .uri(blog.url() + "/api/me")
                                            .retrieve()
                                            .body(String.class)))
                    .onError(
                            ServiceTokenException.class,
                            (failure, request) -> ServerResponse.status(502).body(failure.getMessage()))
                    .build();
        }
    }
}
