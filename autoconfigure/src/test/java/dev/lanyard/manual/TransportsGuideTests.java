package dev.lanyard.manual;

import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.Socket;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.TestServer;
import dev.lanyard.harness.Values;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds the application of the guide to WebSockets, GraphQL, gateways and MCP, and uses each of its parts. */
class TransportsGuideTests {
    private final TestClock clock = new TestClock();

    @AutoClose
    private final TestProvider provider = new TestProvider(clock);

    @AutoClose
    private final TestServer orders = new TestServer();

    @TempDir
    private Path folder;

    @Test
    void allFourWorkInOneApplication() throws Exception {
        Page guide = Page.guide("websockets-graphql-gateways-and-mcp")
                .with("http://localhost:8081", orders.url)
                // Here a library's graphql folder comes before the project's.
                .with(
                        "\nexport SPRING_AI",
                        "\nexport SPRING_GRAPHQL_SCHEMA_LOCATIONS=classpath*:graphql/\nexport SPRING_AI")
                // The gateway's starter brings this one.
                .with("```xml\n", "```xml\n<!-- spring-boot-starter-restclient -->");
        orders.routes.put("/orders/7", call -> call.answer(200, map("got", call.authorization())));
        try (ExampleProject project = new ExampleProject(folder, GuideTests.guide("protect-an-api", provider), guide)) {
            String url = project.start(clock);
            String bearer = "Bearer " + provider.token("aud", "notes-api");

            try (Socket chat = new Socket(url + "/chat")) {
                assertThat(chat.send("CONNECT\naccept-version:1.2\nAuthorization:" + bearer + "\n\n\0")
                                .next())
                        .startsWith("CONNECTED");
                chat.send("SUBSCRIBE\nid:1\ndestination:/topic/chat\n\n\0")
                        .send("SEND\ndestination:/app/say\n\nhello\0");
                assertThat(chat.next()).contains("ada: hello");
            }
            assertThat(post(url + "/graphql", map("query", "{ me report }"), bearer)
                            .body())
                    .contains("\"me\":\"ada\"", "FORBIDDEN");
            assertThat(new Browser()
                            .get(url + "/orders/7", "Authorization", bearer)
                            .json())
                    .containsEntry("got", bearer);
            new Browser()
                    .get(url + "/api/token-expiry", "Authorization", bearer)
                    .isProblem(403, "access_denied");
            Reply tool = post(
                    url + "/mcp",
                    map("jsonrpc", "2.0", "id", 1, "method", "tools/call", "params", map("name", "addNote")),
                    bearer);
            assertThat(tool.hasStatus(403).header("WWW-Authenticate"))
                    .contains("error=\"insufficient_scope\", scope=\"notes.write\"");
        }
    }

    private static Reply post(String url, Map<String, Object> body, String authorization) {
        return new Browser()
                .send(
                        "POST",
                        url,
                        Values.json(body),
                        "Content-Type",
                        "application/json",
                        "Authorization",
                        authorization);
    }
}
