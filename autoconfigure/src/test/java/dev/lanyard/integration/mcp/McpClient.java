package dev.lanyard.integration.mcp;

import static dev.lanyard.harness.Values.map;

import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.Values;
import java.util.Map;
import java.util.Objects;

/** One MCP session, each of whose requests may have another token. */
final class McpClient {
    static final Map<String, Object> HELLO = map(
            "protocolVersion", "2025-06-18", "capabilities", map(), "clientInfo", map("name", "test", "version", "1"));

    private final String url;
    private String session = "";

    McpClient(TestApp app, String token) {
        url = app.url + "/mcp";
        session = Objects.requireNonNullElse(
                send("initialize", HELLO, token).hasStatus(200).header("Mcp-Session-Id"), "");
        post(Values.json(map("jsonrpc", "2.0", "method", "notifications/initialized")), token)
                .hasStatus(202);
    }

    Reply call(String tool, Map<String, Object> arguments, String token) {
        return send("tools/call", map("name", tool, "arguments", arguments), token);
    }

    Reply send(String method, Map<String, Object> parameters, String token) {
        return post(
                Values.json(map("jsonrpc", "2.0", "id", Values.random(), "method", method, "params", parameters)),
                token);
    }

    Reply post(String body, String token) {
        return new Browser()
                .send(
                        "POST",
                        url,
                        body,
                        "Content-Type",
                        "application/json",
                        "Accept",
                        "application/json, text/event-stream",
                        "Authorization",
                        token == null ? "None" : "Bearer " + token,
                        session.isEmpty() ? "No-Session" : "Mcp-Session-Id",
                        session);
    }
}
