package dev.lanyard.guard;

import dev.lanyard.credential.CredentialReader;
import dev.lanyard.handler.Destination;
import dev.lanyard.request.RequestState;
import dev.lanyard.route.Access;
import dev.lanyard.route.RoutePolicy;
import dev.lanyard.route.RouteRule;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;

/**
 * Holds a request to the policy of the handler that was really picked. The filters only predict that handler, and a
 * request may have passed none of them.
 */
public final class HandlerGuard {

    private static final RouteRule OTHER_CHAIN = RouteRule.of(Access.EXEMPT, RouteRule.Basis.DEFAULT);

    private final RoutePolicy policy;
    private final CredentialReader credentials;
    private final RouteGuard guard;

    public HandlerGuard(RoutePolicy policy, CredentialReader credentials, RouteGuard guard) {
        this.policy = policy;
        this.credentials = credentials;
        this.guard = guard;
    }

    /** Returns whether the handler may run. If not, the request has been answered. */
    public boolean admits(Destination destination, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        RequestState state = RequestState.of(request);
        if (state == null) {
            // Another filter chain decides here, but an explicit annotation still means what it says.
            return guard.admits(policy.explicitFor(destination, request).orElse(OTHER_CHAIN), request, response);
        }
        state.setRule(policy.of(destination, request));
        credentials.read(state, request, response);
        return guard.admits(state.rule(), request, response);
    }
}
