package dev.lanyard.integration.mcp;

import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.Values;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Iterator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The older transport, which answers every call on the stream that began the session. */
class SseMcpTests {
    private final TestClock clock = new TestClock();

    @AutoClose
    private final TestProvider idp = new TestProvider(clock);

    @AutoClose
    private final TestApp app = TestApp.on(clock)
            .env("OAUTH_URLS", idp.iss)
            .enable("mcp")
            .properties("spring.ai.mcp.server.protocol", "SSE")
            .with(NoteTools.class)
            .start();

    @Test
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void aToolHasTheCallerOfItsOwnRequest() throws Exception {
        String opener = idp.token("sub", "opener");
        HttpRequest open = HttpRequest.newBuilder(URI.create(app.url + "/sse"))
                .header("Authorization", "Bearer " + opener)
                .build();
        try (Stream<String> lines = HttpClient.newHttpClient()
                .send(open, HttpResponse.BodyHandlers.ofLines())
                .body()) {
            Iterator<String> events = lines.filter(line -> line.startsWith("data:"))
                    .map(line -> line.substring(5).strip())
                    .iterator();
            String path = events.next();
            post(path, opener, "id", 1, "method", "initialize", "params", McpClient.HELLO);
            events.next();
            post(path, opener, "method", "notifications/initialized");

            post(path, idp.token(), "id", 2, "method", "tools/call", "params", map("name", "me"))
                    .hasStatus(200);

            assertThat(events.next()).contains("\"ada\"");
            post(path, idp.token(), "id", 3, "method", "tools/call", "params", map("name", "write"))
                    .isProblem(403, "access_denied");
        }
    }

    private Reply post(String path, String token, Object... members) {
        String body = Values.json(Values.change(map("jsonrpc", "2.0"), members));
        return new Browser()
                .send(
                        "POST",
                        app.url + path,
                        body,
                        "Content-Type",
                        "application/json",
                        "Authorization",
                        "Bearer " + token);
    }
}
