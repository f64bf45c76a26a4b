package dev.lanyard.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * A test class's realms in a Keycloak server, and its admin API. Keycloak is slow to start, so all classes share one
 * server, which keeps its data in memory and ends with the JVM.
 */
final class Keycloak implements AutoCloseable {
    static final String PASSWORD = "correct horse";
    static final String CLIENT_SECRET = UUID.randomUUID().toString();

    private static final String ADMIN_PASSWORD = UUID.randomUUID().toString();
    private static String sharedUrl;

    private final String url;
    private final List<String> realms = new ArrayList<>();

    Keycloak() throws IOException {
        url = server();
        // It listens before it is ready.
        Program.eventually().atMost(Duration.ofMinutes(10)).ignoreExceptions().untilAsserted(this::admin);
    }

    private static synchronized String server() throws IOException {
        if (sharedUrl == null) {
            int port = Program.freePort();
            new Program(
                    port,
                    Map.of(
                            "KC_BOOTSTRAP_ADMIN_USERNAME",
                            "admin",
                            "KC_BOOTSTRAP_ADMIN_PASSWORD",
                            ADMIN_PASSWORD,
                            "JAVA_OPTS_APPEND",
                            "-XX:TieredStopAtLevel=1"),
                    // Its input ends with this JVM, even if that runs no shutdown hooks.
                    "sh",
                    "-c",
                    "exec 3<&0; (read -r unused <&3; kill $$) & exec \"$0\" \"$@\"",
                    Path.of(System.getProperty("keycloak.home"), "bin", "kc.sh").toString(),
                    "start-dev",
                    "--db=dev-mem",
                    "--cache=local",
                    // It would look for SSSD on the system's D-Bus.
                    "--spi-storage--sssd--enabled=false",
                    "--http-host=127.0.0.1",
                    "--http-port=" + port);
            sharedUrl = "http://127.0.0.1:" + port;
        }
        return sharedUrl;
    }

    String url() {
        return url;
    }

    /** A realm with single-use refresh tokens, the client "blog", and two users: noel lacks the offline role. */
    void createRealm(String name, Map<String, String> attributes) {
        String realm =
                """
                {"realm": "%1$s", "enabled": true, "revokeRefreshToken": true, "refreshTokenMaxReuse": 0,
                 "accessTokenLifespan": 3600, "ssoSessionIdleTimeout": 36000, "attributes": %4$s,
                 "roles": {"realm": [{"name": "admin"}]},
                 "clients": [{"id": "%1$s-blog", "clientId": "blog", "secret": "%2$s", "directAccessGrantsEnabled": true,
                              "redirectUris": ["*"], "attributes": {"post.logout.redirect.uris": "+"}},
                             {"clientId": "other", "secret": "%2$s", "directAccessGrantsEnabled": true}],
                 "users": [{"username": "ada", "firstName": "Ada", "lastName": "A", "email": "ada@example.com",
                            "enabled": true, "realmRoles": ["offline_access", "admin"],
                            "credentials": [{"type": "password", "value": "%3$s"}]},
                           {"username": "noel", "firstName": "Noel", "lastName": "N", "email": "noel@example.com",
                            "enabled": true, "credentials": [{"type": "password", "value": "%3$s"}]}]}
                """.formatted(name, CLIENT_SECRET, PASSWORD, JsonMapper.shared().writeValueAsString(attributes));
        change("POST", "", JsonMapper.shared().readTree(realm));
        realms.add(name);
    }

    /** Ada's tokens, without a browser. */
    Client.Answer tokens(String realm, String client) {
        return new Client(url)
                .form(
                        "/realms/" + realm + "/protocol/openid-connect/token",
                        Map.of(
                                "grant_type",
                                "password",
                                "client_id",
                                client,
                                "client_secret",
                                CLIENT_SECRET,
                                "username",
                                "ada",
                                "password",
                                PASSWORD));
    }

    JsonNode read(String path) {
        Client.Answer answer = admin().get("/admin/realms" + path);
        assertThat(answer.status()).as(answer.body()).isEqualTo(200);
        return answer.json();
    }

    void change(String method, String path, Object body) {
        Client.Answer answer = admin().json(method, "/admin/realms" + path, body);
        assertThat(answer.status()).as(answer.body()).isBetween(200, 204);
    }

    private Client admin() {
        return new Client(url)
                .bearer(new Client(url)
                        .form(
                                "/realms/master/protocol/openid-connect/token",
                                Map.of(
                                        "grant_type",
                                        "password",
                                        "client_id",
                                        "admin-cli",
                                        "username",
                                        "admin",
                                        "password",
                                        ADMIN_PASSWORD))
                        .at("/access_token"));
    }

    @Override
    public void close() {
        realms.forEach(name -> change("DELETE", "/" + name, Map.of()));
    }
}
