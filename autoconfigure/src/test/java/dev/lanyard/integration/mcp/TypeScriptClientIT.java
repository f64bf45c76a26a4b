package dev.lanyard.integration.mcp;

import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.Values;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Both lines of the official TypeScript client know only the server's URL, and find their own way to a token. */
class TypeScriptClientIT {
    private static final TestClock CLOCK = new TestClock();

    @AutoClose
    private static final TestProvider IDP = new TestProvider(CLOCK);

    @AutoClose
    private static TestApp app;

    @TempDir
    private Path folder;

    @BeforeAll
    static void start() {
        IDP.metadata.putAll(map(
                "registration_endpoint", IDP.url + "/register",
                "response_types_supported", List.of("code"),
                "subject_types_supported", List.of("public"),
                "id_token_signing_alg_values_supported", List.of("ES256"),
                "code_challenge_methods_supported", List.of("S256"),
                "token_endpoint_auth_methods_supported", List.of("none")));
        app = TestApp.on(CLOCK)
                .env("OAUTH_URLS", IDP.iss, "JWT_TRUSTED_AUDIENCES", "notes")
                .enable("mcp")
                .properties("spring.ai.mcp.server.protocol", "STREAMABLE")
                .with(NoteTools.class)
                .start();
    }

    @BeforeEach
    void takePublicClients() {
        IDP.reset();
        IDP.routes.put(
                "/register",
                call -> call.answer(
                        201, map("client_id", "agent", "redirect_uris", List.of("http://127.0.0.1/callback"))));
        IDP.isClient = call -> "agent".equals(call.get("client_id"));
    }

    // With a refresh token, the older package refreshes where it should ask for more scope.
    @ParameterizedTest
    @CsvSource({"sdk,", "client,a-refresh-token"})
    void logsInCallsAToolAndAsksForMoreScope(String npmPackage, String refreshToken) throws Exception {
        IDP.edit = tokens -> {
            String scope = IDP.last("/authorize").get("scope");
            Values.change(
                    tokens,
                    "access_token",
                    IDP.token("aud", "notes", "scope", scope),
                    "scope",
                    scope,
                    "id_token",
                    null,
                    "refresh_token",
                    refreshToken);
        };
        Path output = folder.resolve("output");
        Process node = new ProcessBuilder("node", "src/test/mcp-client/client.js", npmPackage, app.url + "/mcp")
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        try {
            assertThat(node.waitFor(2, TimeUnit.MINUTES)).isTrue();
        } finally {
            node.destroyForcibly();
        }

        assertThat(Files.readAllLines(output))
                .containsSubsequence("login for no scope", "ada", "login for notes.write", "ada wrote 4");
        assertThat(IDP.last("/authorize").get("resource")).isEqualTo(app.url + "/mcp");
    }
}
