package dev.lanyard.login;

import static java.util.Objects.requireNonNull;

import dev.lanyard.AuthEvent;
import dev.lanyard.AuthInfo;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.revocation.RevocationService;
import dev.lanyard.route.Access;
import dev.lanyard.route.BuiltInRoute;
import dev.lanyard.support.Urls;
import dev.lanyard.token.VerifiedToken;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Login and logout at Unified Auth. */
public final class UnifiedAuthController implements BuiltInRoute.Source {

    public static final String REDIRECT = "/.uaRedirect";

    private static final Logger log = LoggerFactory.getLogger(UnifiedAuthController.class);
    private static final String SERVICE = "/.uaService";
    public static final String LOGOUT = "/.uaLogout";

    private final UnifiedAuthCookie cookie;
    private final RevocationService revocations;

    private final LoginSite site;
    private final LoginPages pages;

    UnifiedAuthController(UnifiedAuthCookie cookie, RevocationService revocations, LoginSite site, LoginPages pages) {

        this.cookie = cookie;
        this.revocations = revocations;

        this.site = site;
        this.pages = pages;
    }

    @Override
    public List<BuiltInRoute> routes() {
        return List.of(
                BuiltInRoute.get(site.path(REDIRECT), withErrorPage(this::redirect)),
                BuiltInRoute.get(site.path(SERVICE), withErrorPage(this::service)),
                new BuiltInRoute(site.path(LOGOUT), List.of("GET", "POST"), Access.OPTIONAL, this::logout));
    }

    private BuiltInRoute.Handler withErrorPage(Step step) {
        return (request, response) -> {
            String retry = site.url(REDIRECT, request);
            try {
                String destination = site.destination("requestedUrl", request);
                retry = Urls.withQuery(retry, Map.of("requestedUrl", destination));
                step.run(destination, request, response);
            } catch (Refusal refusal) {
                pages.error(refusal, retry, request, response);
            }
        };
    }

    private void redirect(String destination, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        Map<String, String> query = new LinkedHashMap<>();
        query.put("clientId", cookie.clientId());
        query.put("returnUrl", site.url(SERVICE, request));
        query.put("requestedUrl", destination);
        response.sendRedirect(Urls.withQuery(cookie.services().base() + "/login", query));
    }

    private void service(String destination, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        String token = request.getParameter("unifiedJwt");
        if (token == null) {
            throw new Refusal(Reason.REQUEST_INVALID, "It has no unifiedJwt.");
        }
        AuthInfo user = cookie.admit(cookie.verify(token)).user();
        site.callHooks(user, request);
        cookie.write(token, request, response);
        site.events().publish(AuthEvent.Type.LOGIN, user, request);
        pages.forward(destination, request, response);
    }

    private void logout(HttpServletRequest request, HttpServletResponse response) throws IOException {
        if (pages.askedToConfirmLogout(site.url(LOGOUT, request), request, response)) {
            return;
        }
        String token = cookie.read(request);
        cookie.clear(request, response);
        boolean central = token != null && endHere(token, request);
        pages.forward(
                central
                        ? Urls.withQuery(
                                requireNonNull(cookie.services().logoutUrl()),
                                Map.of("unifiedJwt", requireNonNull(token)))
                        : site.urls().home(request),
                request,
                response);
    }

    /** Returns whether Unified Auth may be shown the token, which another issuer's must not be. */
    private boolean endHere(String value, HttpServletRequest request) {
        try {
            VerifiedToken token = cookie.verify(value);
            // For the rest of its life, since the browser may never reach the central logout.
            if (token.fitsCookie(cookie.clientId()) && revocations.end(token)) {
                site.events().publish(AuthEvent.Type.LOGOUT, token.user(), request);
            }
            return true;
        } catch (Refusal refusal) {
            log.debug("The token of a logout could not be verified: {}", refusal.diagnosis());
            return refusal.issuer().equals(cookie.iss());
        }
    }

    private interface Step {
        void run(String destination, HttpServletRequest request, HttpServletResponse response) throws IOException;
    }
}
