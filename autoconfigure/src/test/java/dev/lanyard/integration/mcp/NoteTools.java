package dev.lanyard.integration.mcp;

import dev.lanyard.AuthInfo;
import dev.lanyard.RequirePermission;
import java.security.Principal;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.mcp.annotation.McpArg;
import org.springframework.ai.mcp.annotation.McpPrompt;
import org.springframework.ai.mcp.annotation.McpResource;
import org.springframework.ai.mcp.annotation.McpTool;
import org.springframework.ai.tool.annotation.Tool;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.security.core.annotation.CurrentSecurityContext;

/** What the MCP servers of the tests offer. */
class NoteTools {
    @McpTool(description = "Names the caller")
    String me(AuthInfo user) {
        return user.username();
    }

    @McpTool
    String greet(Optional<AuthInfo> user, Outline outline) {
        return outline.title() + " " + user.map(AuthInfo::username).orElse("nobody");
    }

    @PreAuthorize("hasAuthority('SCOPE_notes.write')")
    @McpTool(name = "write")
    String writeNote(String text, AuthInfo user) {
        return user.username() + " wrote " + text.length();
    }

    @RequirePermission("notes:purge")
    @McpTool
    String purge() {
        return "purged";
    }

    @PreAuthorize("#owner == #user.username()")
    @McpTool
    String own(String owner, AuthInfo user) {
        return "notes of " + owner;
    }

    @PreAuthorize("hasAuthority('SCOPE_notes.read')")
    @Tool
    String callback(AuthInfo user, String text) {
        return text + " " + user.username();
    }

    @PreAuthorize("hasAuthority('SCOPE_notes.read')")
    @McpPrompt
    String summary(@McpArg(name = "who") AuthInfo user, String topic) {
        return topic + " for " + user.username();
    }

    @PreAuthorize("hasAuthority('SCOPE_notes.read')")
    @McpResource(uri = "notes://{id}")
    String note(String id) {
        return "note " + id;
    }

    @McpTool
    String names(
            @AuthenticationPrincipal(expression = "username()") String user1,
            @CurrentSecurityContext(expression = "authentication.name") String user2,
            Authentication user3,
            Principal user4) {
        return String.join(" ", user1, user2, user3.getName(), user4.getName());
    }

    @McpResource(uri = "inbox://{owner}")
    String inbox(@AuthenticationPrincipal(expression = "username()") String owner) {
        return "inbox of " + owner;
    }

    /** Recursive, so that its schema has definitions. */
    record Outline(String title, @Nullable List<Part> parts) {}

    record Part(@Nullable Part next) {}
}
