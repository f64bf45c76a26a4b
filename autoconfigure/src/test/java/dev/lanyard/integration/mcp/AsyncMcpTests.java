package dev.lanyard.integration.mcp;

import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.AuthInfo;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import org.junit.jupiter.api.Test;
import org.springframework.ai.mcp.annotation.McpTool;
import org.springframework.security.access.prepost.PreAuthorize;
import reactor.core.publisher.Mono;

/** An asynchronous server runs some tools on threads that have no user. */
class AsyncMcpTests {
    private final TestClock clock = new TestClock();

    @Test
    void aToolHasItsCallerOrDoesNotRun() {
        try (TestProvider idp = new TestProvider(clock);
                TestApp app = TestApp.on(clock)
                        .env("OAUTH_URLS", idp.iss)
                        .enable("mcp")
                        .properties("spring.ai.mcp.server.protocol", "STREAMABLE", "spring.ai.mcp.server.type", "ASYNC")
                        .with(ReactiveTools.class, NoteTools.class, McpTests.Callbacks.class)
                        .start()) {
            McpClient client = new McpClient(app, idp.token("sub", "opener"));
            String reader = idp.token("scope", "notes.read");

            assertThat(client.call("reactive", map(), reader).body()).contains("\"ada\"");
            client.call("reactive", map(), idp.token()).isProblem(403, "access_denied");
            assertThat(client.call("callback", map("text", "hi"), reader).body())
                    .contains("needs a user", "\"isError\":true");
        }
    }

    static class ReactiveTools {
        @PreAuthorize("hasAuthority('SCOPE_notes.read')")
        @McpTool
        Mono<String> reactive(AuthInfo user) {
            return Mono.just(user.username());
        }
    }
}
