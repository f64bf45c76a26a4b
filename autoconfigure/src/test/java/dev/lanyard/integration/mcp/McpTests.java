package dev.lanyard.integration.mcp;

import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.AuthInfo;
import dev.lanyard.RoleProvider;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.support.Json;
import jakarta.annotation.security.RolesAllowed;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.ai.mcp.annotation.McpComplete;
import org.springframework.ai.mcp.annotation.McpResource;
import org.springframework.ai.mcp.annotation.McpTool;
import org.springframework.ai.tool.ToolCallbackProvider;
import org.springframework.ai.tool.method.MethodToolCallbackProvider;
import org.springframework.context.annotation.Bean;

/** Spring AI's MCP server, with sessions and without, on an optional route. */
@ParameterizedClass
@ValueSource(strings = {"STREAMABLE", "STATELESS"})
class McpTests {
    private static final TestClock CLOCK = new TestClock();

    @AutoClose
    private static final TestProvider IDP = new TestProvider(CLOCK);

    private static TestApp app;
    private static McpClient client;

    McpTests(String protocol) {}

    @BeforeParameterizedClassInvocation
    static void start(String protocol) {
        app = TestApp.on(CLOCK)
                .env("OAUTH_URLS", IDP.iss)
                .enable("mcp")
                .properties(
                        "spring.ai.mcp.server.protocol", protocol,
                        "lanyard.optional-routes", "/mcp",
                        "lanyard.roles.admin.permissions", "notes:purge")
                .bean("roles", (RoleProvider)
                        caller -> Json.texts(caller.claims().get("is")))
                .with(NoteTools.class, Callbacks.class, FinalTools.class)
                .start();
        client = new McpClient(app, IDP.token("sub", "opener"));
    }

    @AfterParameterizedClassInvocation(injectArguments = false)
    static void stop() {
        app.close();
    }

    @Test
    void clientsAreNotAskedForTheUser() {
        assertThat(client.send("tools/list", map(), null).body())
                .contains("\"outline\"", "\"$defs\":{\"Part\"", "\"required\":[\"text\"]")
                .doesNotContain("\"user", "Issuer", "claims");
        assertThat(client.send("prompts/list", map(), null).body())
                .contains("topic")
                .doesNotContain("who");
    }

    @Test
    void theUserIsTheCallerOfEachRequest() {
        Map<String, Object> greeting = map("outline", map("title", "hello"));

        assertThat(client.call("me", null, IDP.token()).body()).contains("\"ada\"");
        assertThat(client.call("me", map(), IDP.token("sub", "grace")).body()).contains("\"grace\"");
        assertThat(client.call("greet", greeting, IDP.token()).body()).contains("hello ada");
        assertThat(client.call("greet", greeting, null).body()).contains("hello nobody");
        assertThat(client.call("callback", map("text", "hi"), reader()).body()).contains("hi ada");
    }

    @Test
    void aUserInThePayloadCountsForNothing() {
        Map<String, Object> root = map("username", "root");

        assertThat(client.call("me", map("user", root), IDP.token()).body()).contains("\"ada\"");
        assertThat(client.call("greet", map("user", root, "outline", map("title", "hello")), null)
                        .body())
                .contains("hello nobody");
        assertThat(client.send(
                                "prompts/get",
                                map("name", "summary", "arguments", map("who", "root", "topic", "milk")),
                                reader())
                        .body())
                .contains("milk for ada");
    }

    @Test
    void everyFormOfPrincipalIsTheCallerUnlessTheApplicationPassesOne() {
        assertThat(client.call("names", map("user1", "root", "user2", "root"), IDP.token())
                        .body())
                .contains("ada ada ada ada");
        client.call("names", map("user1", "root"), null).isProblem(401, "token_missing");
        assertThat(client.send("resources/read", map("uri", "inbox://root"), IDP.token())
                        .body())
                .contains("inbox of ada");
        assertThat(app.bean(NoteTools.class).inbox("grace")).isEqualTo("inbox of grace");
    }

    @Test
    void resourcesAndCompletionsWithoutAProxyAreCheckedAtTheCall() {
        Map<String, Object> padding = map("padding", "x".repeat(1 << 20));
        Map<String, Object> completion = map(
                "ref", map("type", "ref/prompt", "name", "summary"), "argument", map("name", "topic", "value", "m"));
        for (String uri : List.of("vault://all", "safe://7")) {
            Map<String, Object> read = map("uri", uri, "_meta", padding);
            assertThat(client.send("resources/read", read, IDP.token()).body()).contains("Access Denied");
            assertThat(client.send("resources/read", read, reader()).body()).contains("unsealed");
        }
        assertThat(client.send("completion/complete", completion, IDP.token()).body())
                .contains("Access Denied");
        assertThat(client.send("completion/complete", completion, reader()).body())
                .contains("unsealed");
    }

    @Test
    void aCallThatNeedsAUserIsAskedToLogIn() {
        for (String tool : List.of("me", "purge", "write")) {
            assertThat(client.call(tool, map(), null)
                            .isProblem(401, "token_missing")
                            .header("WWW-Authenticate"))
                    .contains("resource_metadata=\"" + app.url + "/.well-known/oauth-protected-resource/mcp\"");
        }
        client.call("me", map(), IDP.token("exp", CLOCK.seconds() - 100)).isProblem(401, "token_expired");
    }

    @Test
    void aMissingScopeIsNamed() {
        Map<String, Object> note = map("uri", "notes://7");
        lacks("notes.write", client.call("write", map("text", "milk"), reader()));
        lacks("notes.read", client.call("callback", map("text", "hi"), IDP.token()));
        lacks("notes.read", client.send("prompts/get", map("name", "summary"), IDP.token()));
        lacks("notes.read", client.send("resources/read", note, IDP.token()));

        assertThat(client.call("write", map("text", "milk"), IDP.token("scope", "notes.write"))
                        .body())
                .contains("ada wrote 4");
        assertThat(client.send("resources/read", note, reader()).body()).contains("note 7");
    }

    @Test
    void aMissingPermissionIsForbidden() {
        assertThat(client.call("purge", map(), IDP.token())
                        .isProblem(403, "access_denied")
                        .header("WWW-Authenticate"))
                .isNull();
        assertThat(client.call("purge", map(), IDP.token("is", "admin")).body()).contains("purged");
    }

    @Test
    void whatCannotBeForeseenIsCheckedAtTheCall() {
        Map<String, Object> huge = map("text", "é".repeat(600_000));

        assertThat(client.call("own", map("owner", "ada"), IDP.token()).body()).contains("notes of ada");
        assertThat(client.call("own", map("owner", "grace"), IDP.token()).body())
                .contains("Access Denied", "\"isError\":true");
        assertThat(client.call("write", huge, IDP.token("scope", "notes.write")).body())
                .contains("ada wrote 600000");
        assertThat(client.call("write", huge, IDP.token()).body()).contains("Access Denied");
        assertThat(client.call("sealed", huge, IDP.token()).body()).contains("Access Denied");
    }

    @Test
    void aToolWithoutAProxyIsStillGuarded() {
        client.call("sealed", map("text", "hi"), IDP.token()).isProblem(403, "access_denied");
        assertThat(client.call("sealed", map("text", "hi"), IDP.token("is", "admin"))
                        .body())
                .contains("unsealed");
        assertThat(client.call("unfilled", map(), IDP.token()).body()).contains("cannot get its user");
    }

    @Test
    void whatIsNoCallIsLeftToTheTransport() {
        client.post("not JSON", IDP.token()).hasStatus(400);
        assertThat(client.call("unknown", map(), IDP.token()).body()).contains("Unknown tool");
    }

    private static String reader() {
        return IDP.token("scope", "notes.read", "is", "reader");
    }

    private static void lacks(String scope, Reply reply) {
        assertThat(reply.isProblem(403, "access_denied").header("WWW-Authenticate"))
                .startsWith("Bearer error=\"insufficient_scope\", scope=\"" + scope + "\", resource_metadata=");
    }

    static class Callbacks {
        @Bean
        ToolCallbackProvider callbacks(NoteTools tools) {
            return MethodToolCallbackProvider.builder().toolObjects(tools).build();
        }
    }

    static final class FinalTools {
        @RolesAllowed("admin")
        @McpTool
        String sealed(String text) {
            return "unsealed";
        }

        @RolesAllowed("reader")
        @McpResource(uri = "vault://all")
        String vault() {
            return "unsealed";
        }

        @RolesAllowed("reader")
        @McpResource(uri = "safe://{id}")
        String safe(String id) {
            return "unsealed";
        }

        @RolesAllowed("reader")
        @McpComplete(prompt = "summary")
        List<String> topics(String start) {
            return List.of("unsealed");
        }

        @McpTool
        String unfilled(AuthInfo user) {
            return "ran";
        }
    }
}
