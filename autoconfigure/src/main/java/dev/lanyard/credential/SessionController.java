package dev.lanyard.credential;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.lanyard.AuthInfo;
import dev.lanyard.error.Refusal;
import dev.lanyard.request.BrowserLogins;
import dev.lanyard.request.RequestState;
import dev.lanyard.request.SessionInquiry;
import dev.lanyard.route.Access;
import dev.lanyard.route.BuiltInRoute;
import dev.lanyard.route.RouteRule;
import dev.lanyard.support.Json;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;

/** Tells a page's script who is signed in, and until when. It shows no token, and asking does not count as activity. */
public record SessionController(BrowserLogins logins, CredentialReader credentials, String servletPath)
        implements BuiltInRoute.Source {

    private static final RouteRule OPTIONAL = RouteRule.of(Access.OPTIONAL, RouteRule.Basis.EXEMPTION);

    @Override
    public List<BuiltInRoute> routes() {
        return logins.starts().isEmpty()
                ? List.of()
                : List.of(
                        new BuiltInRoute(servletPath + "/.oauthSession", List.of("GET"), Access.OPTIONAL, this::serve));
    }

    private void serve(HttpServletRequest request, HttpServletResponse response) throws IOException {
        SessionInquiry inquiry = SessionInquiry.start(request);
        RequestState state = requireNonNull(RequestState.of(request));
        state.setRule(OPTIONAL);
        credentials.read(state, request, response);
        Refusal refusal = state.caller().refusal();
        // A script that heard "signed out" during an outage would send its user to a login that is down.
        if (refusal != null && refusal.isUnjudged()) {
            throw refusal;
        }
        AuthInfo user = state.caller().user();
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("authenticated", user != null);
        if (user != null) {
            Instant endsAt = inquiry.endsAt(user);
            json.put("username", user.username());
            json.put("issuer", user.issuer().iss());
            json.put("name", Json.text(user.claims(), "name"));
            json.put("roles", List.copyOf(user.roles()));
            json.put("endsAt", endsAt == null ? null : endsAt.toString());
        }
        response.setHeader(HttpHeaders.CACHE_CONTROL, "no-store");
        response.setContentType(MediaType.APPLICATION_JSON_VALUE);
        response.getOutputStream().write(Json.write(json).getBytes(UTF_8));
    }
}
