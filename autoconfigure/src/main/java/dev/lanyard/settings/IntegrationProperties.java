package dev.lanyard.settings;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;

/** The settings of the optional libraries' integrations. */
public final class IntegrationProperties {

    private IntegrationProperties() {}

    /**
     * Actuator.
     *
     * @param roles Roles, one of which a user needs for Actuator's endpoints, health aside. Any user may call them when unset.
     */
    public record Actuator(@DefaultValue List<String> roles) {}

    /**
     * WebSockets.
     *
     * @param connectToken Whether a STOMP client may send its token in the Authorization header of its CONNECT frame.
     * @param closeOnExpiry Whether an open WebSocket closes when the token with which it was opened expires.
     */
    public record WebSocket(
            @DefaultValue("false") boolean connectToken,
            @DefaultValue("false") boolean closeOnExpiry) {}

    /**
     * Spring Cloud Gateway.
     *
     * @param forwardCookies Whether the login's cookies go on to the services behind the gateway.
     */
    public record Gateway(@DefaultValue("false") boolean forwardCookies) {}

    /**
     * Spring tests. These settings have no effect anywhere else.
     *
     * @param user Username as which every request of a test is signed in, unless it has a user of its own.
     * @param roles That user's roles.
     * @param scopes That user's scopes.
     */
    public record Test(
            @Nullable String user,
            @DefaultValue List<String> roles,
            @DefaultValue List<String> scopes) {}
}
