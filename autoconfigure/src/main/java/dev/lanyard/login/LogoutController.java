package dev.lanyard.login;

import static java.util.Objects.requireNonNull;

import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.provider.ProviderDialect;
import dev.lanyard.route.BuiltInRoute;
import dev.lanyard.session.SessionLogout;
import dev.lanyard.support.Urls;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Ends an OAuth session, and sends the browser on to end the provider's. */
final class LogoutController implements BuiltInRoute.Handler {

    // A longer URL gets an error from common servers; without the hint a provider merely asks to confirm.
    private static final int MAX_HINT_LENGTH = 7000;

    private final LoginProperties properties;
    private final LoginSite site;
    private final SessionLogout sessions;
    private final LoginPages pages;

    LogoutController(LoginProperties properties, LoginSite site, SessionLogout sessions, LoginPages pages) {
        this.properties = properties;
        this.site = site;
        this.sessions = sessions;
        this.pages = pages;
    }

    @Override
    public void handle(HttpServletRequest request, HttpServletResponse response) throws IOException {
        String self = site.url(properties.logoutPath(), request);
        try {
            String destination = site.destination("returnUrl", request);
            if (!pages.askedToConfirmLogout(
                    Urls.withQuery(self, Map.of("returnUrl", destination)), request, response)) {
                site.binding().prepare(request);
                SessionLogout.Ended ended = sessions.end(request, response);
                pages.forward(ended == null ? destination : endSessionUrl(ended, destination), request, response);
            }
        } catch (Refusal refusal) {
            pages.error(refusal, self, request, response);
        }
    }

    private static String endSessionUrl(SessionLogout.Ended ended, String destination) {
        Issuer issuer = ended.issuer();
        String endpoint = issuer.knownLogoutUrl();
        if (endpoint == null) {
            return destination;
        }
        Map<String, @Nullable String> query = new LinkedHashMap<>();
        query.put("client_id", requireNonNull(issuer.login()).clientId());
        if (issuer.dialect() == ProviderDialect.COGNITO) {
            query.put("logout_uri", destination);
        } else {
            String hint = ended.idToken();
            query.put("id_token_hint", hint != null && hint.length() <= MAX_HINT_LENGTH ? hint : null);
            query.put("post_logout_redirect_uri", destination);
        }
        return Urls.withQuery(endpoint, query);
    }
}
