package dev.lanyard.login;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lanyard.ErrorPage;
import dev.lanyard.LoginPage;
import dev.lanyard.LogoutPage;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.origin.BaseUrls;
import dev.lanyard.page.BuiltInPages;
import dev.lanyard.refusal.RefusalHandler;
import dev.lanyard.route.BuiltInRoute;
import dev.lanyard.support.ThrottledLog;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Clock;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.util.StringUtils;

/** Sends the login routes' pages: the application's where it has a bean for one, else the built-in ones. */
final class LoginPages implements BuiltInRoute.Source {

    private static final String STYLESHEET = "/.lanyard.css";
    private static final String POLICY =
            "default-src 'none'; style-src 'self'; base-uri 'none'; frame-ancestors 'none'";

    private final LoginSite site;
    private final RefusalHandler refusals;
    private final @Nullable LoginPage loginPage;
    private final @Nullable ErrorPage errorPage;
    private final @Nullable LogoutPage logoutPage;
    private final ThrottledLog failures;

    LoginPages(
            LoginSite site,
            RefusalHandler refusals,
            @Nullable LoginPage loginPage,
            @Nullable ErrorPage errorPage,
            @Nullable LogoutPage logoutPage,
            Clock clock) {
        this.site = site;
        this.refusals = refusals;
        this.loginPage = loginPage;
        this.errorPage = errorPage;
        this.logoutPage = logoutPage;
        this.failures = new ThrottledLog(LoginPages.class, clock);
    }

    @Override
    public List<BuiltInRoute> routes() {
        return List.of(BuiltInRoute.get(site.path(STYLESHEET), (request, response) -> {
            response.setContentType("text/css");
            response.setHeader(HttpHeaders.CACHE_CONTROL, "max-age=3600");
            response.getOutputStream().write(BuiltInPages.stylesheet().getBytes(UTF_8));
        }));
    }

    boolean hasOwnChooser() {
        return loginPage != null;
    }

    /** A page instead of a redirect, so that the next request is same-site and brings the new cookies. */
    void forward(String url, HttpServletRequest request, HttpServletResponse response) throws IOException {
        send(builtIn(request).forward(url), true, response);
    }

    void chooser(List<LoginPage.Choice> choices, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        send(
                loginPage != null ? loginPage.render(choices) : builtIn(request).chooser(choices),
                loginPage == null,
                response);
    }

    /** Asks first when another site's link leads to a logout, and returns whether it did. */
    boolean askedToConfirmLogout(String action, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        if (!request.getMethod().equals("GET") || !"cross-site".equals(request.getHeader("Sec-Fetch-Site"))) {
            return false;
        }
        String cancel = site.urls().home(request);
        send(
                logoutPage != null
                        ? logoutPage.render(action, cancel)
                        : builtIn(request).confirmLogout(action, cancel),
                logoutPage == null,
                response);
        return true;
    }

    void error(Refusal refusal, String retryHref, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        error(refusal, refusal.reason().status(), retryHref, request, response);
    }

    void error(
            Refusal refusal,
            HttpStatus status,
            String retryHref,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        Reason reason = refusal.reason();
        refusals.record(refusal, request);
        if (reason == Reason.LOGIN_FAILED || reason == Reason.STEP_UP_FAILED || reason == Reason.SESSION_TOO_LARGE) {
            failures.warn(() -> "A login at " + refusal.issuer() + " failed: " + refusal.diagnosis());
        }
        response.setStatus(status.value());
        refusals.writeHeaders(refusal, request, response);
        String message = refusal.detail();
        send(
                errorPage != null
                        ? errorPage.render(reason.code(), message, retryHref)
                        : builtIn(request).error(reason.code(), message, retryHref),
                errorPage == null,
                response);
    }

    // The stylesheet's link is relative, so that it holds behind any prefix and under any host name.
    private BuiltInPages builtIn(HttpServletRequest request) {
        return BuiltInPages.linkingTo("../".repeat(StringUtils.countOccurrencesOf(BaseUrls.path(request), "/") - 1)
                + site.path(STYLESHEET).substring(1));
    }

    private static void send(String html, boolean ours, HttpServletResponse response) throws IOException {
        if (ours) {
            response.setHeader("Content-Security-Policy", POLICY);
        }
        // These pages' own URLs hold codes and tokens.
        response.setHeader("Referrer-Policy", "strict-origin");
        response.setHeader(HttpHeaders.CACHE_CONTROL, "no-store");
        response.setContentType("text/html;charset=UTF-8");
        response.getOutputStream().write(html.getBytes(UTF_8));
    }
}
