package dev.lanyard.devtools.console;

import dev.lanyard.AuthInfo;
import dev.lanyard.LoginRedirect;
import dev.lanyard.authentication.AuthenticationFactory;
import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.cookie.CookieJar;
import dev.lanyard.devtools.provider.DevProvider;
import dev.lanyard.devtools.web.Html;
import dev.lanyard.error.Refusal;
import dev.lanyard.listing.RouteReport;
import dev.lanyard.login.LoginProperties;
import dev.lanyard.login.UnifiedAuthController;
import dev.lanyard.ratelimit.RateLimitProperties;
import dev.lanyard.request.BrowserLogins;
import dev.lanyard.request.CredentialSource;
import dev.lanyard.revocation.RevocationService;
import dev.lanyard.route.Access;
import dev.lanyard.servlet.ServletPath;
import dev.lanyard.session.SessionInspector;
import dev.lanyard.session.SessionSettings;
import dev.lanyard.store.SharedStore;
import dev.lanyard.support.Json;
import dev.lanyard.support.Urls;
import dev.lanyard.token.TokenVerifier;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;

/** This browser's session, and tokens for the development users. Looking at a session never renews it. */
final class SessionPage implements ConsolePage {

    // What no shell reads specially inside double quotes.
    private static final Pattern SAFE_PATH = Pattern.compile("/[\\w/.~%=&?:@,+-]*");

    private final BeanFactory beans;
    private final @Nullable DevProvider provider;
    private final Times times;
    private final BrowserLogins logins;
    private final @Nullable SessionInspector sessions;

    SessionPage(BeanFactory beans, @Nullable DevProvider provider, Times times) {
        this.beans = beans;
        this.provider = provider;
        this.times = times;
        this.logins = beans.getBean(BrowserLogins.class);
        this.sessions = logins.starts().stream().noneMatch(start -> start.via() == LoginRedirect.Via.OAUTH)
                ? null
                : new SessionInspector(
                        beans.getBean(SessionSettings.class),
                        beans.getBean(CookieJar.class),
                        beans.getBean(RevocationService.class),
                        beans.getBean(SharedStore.class),
                        beans.getBean(TokenVerifier.class),
                        times.clock());
    }

    @Override
    public String name() {
        return "session";
    }

    @Override
    public String title() {
        return provider == null ? "Session" : "Session and users";
    }

    @Nullable
    String username(Visit visit) {
        try {
            SessionInspector.State state = sessions == null ? null : sessions.inspect(visit.request());
            AuthInfo user = state != null ? state.token().user() : unifiedAuthUser(visit);
            return user == null ? null : user.username();
        } catch (Refusal refusal) {
            return null;
        }
    }

    // Its cookie is never renewed, so the real source can be asked.
    private @Nullable AuthInfo unifiedAuthUser(Visit visit) {
        List<CredentialSource> sources = logins.cookies()
                .subList(sessions == null ? 0 : 1, logins.cookies().size());
        return sources.isEmpty()
                ? null
                : UserAuthentication.userOf(sources.get(0).authenticate(visit.request(), visit.response()));
    }

    @Override
    public Html render(Visit visit) {
        Html session;
        try {
            if (sessions != null && visit.posted("action").equals("expire")) {
                sessions.expire(visit.request(), visit.response());
                return visit.redirect(name());
            }
            session = session(visit);
        } catch (Refusal refusal) {
            Explanation why = Explanation.of(refusal);
            session = Html.of(
                    "<p><b>Its cookies prove no session.</b> {}</p>{}<div class=\"actions\">{}</div>",
                    why.finding(),
                    Parts.explain(why),
                    logIn(visit, "primary", "Log in"));
        }
        return Html.of(
                "{}<section class=\"card\"><h2>This browser</h2>{}</section>{}",
                Parts.heading(title(), "Watch a login, a refresh and a logout as your users will meet them."),
                session,
                provider == null ? null : users(provider, visit));
    }

    private Html session(Visit visit) {
        if (logins.starts().isEmpty()) {
            return Html.of("<p>The browser login is off. Set <code>OAUTH_COOKIE_CLIENT_ID</code> to turn it on.</p>");
        }
        SessionInspector.State state = sessions == null ? null : sessions.inspect(visit.request());
        if (state != null) {
            return oauthSession(state, visit);
        }
        AuthInfo user = unifiedAuthUser(visit);
        return user == null
                ? Html.of(
                        "<p>Nobody is logged in.</p><div class=\"actions\">{}</div>", logIn(visit, "primary", "Log in"))
                : Html.of(
                        "<dl>{}</dl><div class=\"actions\"><a class=\"button\" href=\"{}\">Log out</a></div>",
                        identity(user),
                        route(UnifiedAuthController.LOGOUT, visit));
    }

    private Html oauthSession(SessionInspector.State state, Visit visit) {
        AuthInfo user =
                beans.getBean(AuthenticationFactory.class).of(state.token()).user();
        boolean expired = state.expiresAt() <= times.clock().millis();
        String then = !state.renewable()
                ? "There is no refresh token, so the session ends with its tokens."
                : expired ? "The next request to your application refreshes them." : "";
        Html expire = visit.form(
                name(),
                Html.of(
                        "<button class=\"primary\" name=\"action\" value=\"expire\"{}>Expire the tokens</button>",
                        state.renewable() && !expired ? null : " disabled"));
        // A real provider would refuse to return to the console, which is not registered there.
        String logout = Urls.withQuery(
                route(beans.getBean(LoginProperties.class).logoutPath(), visit),
                provider == null ? Map.of() : Map.of("returnUrl", visit.base() + "/" + name()));
        return Html.of(
                """
                <dl>{}{}{}{}</dl>
                <details><summary>Claims</summary>{}</details>
                <div class="actions">{}<form method="post" action="{}"><button id="logout">End the session</button></form>{}</div>
                """,
                identity(user),
                Parts.fact("Logged in", times.of(state.startedAt())),
                Parts.fact("Tokens from", times.of(state.renewedAt())),
                Parts.fact(
                        "Tokens until",
                        Html.of(
                                "{} {}{}",
                                times.of(state.expiresAt()),
                                expired ? Html.tag("warn", "expired") : null,
                                then)),
                Parts.json(user.claims()),
                expire,
                logout,
                logIn(visit, "", "Switch user"));
    }

    private static Html identity(AuthInfo user) {
        return Html.of(
                "{}{}{}",
                Parts.fact("User", Html.of("<b>{}</b>", user.username())),
                Parts.fact("Roles", Parts.tags(user.roles(), "none")),
                Parts.fact(
                        "Issuer", Parts.code(Urls.withoutSecrets(user.issuer().iss()))));
    }

    private Html logIn(Visit visit, String tone, String label) {
        return Html.of(
                "{}",
                logins.starts().stream()
                        .limit(1)
                        .map(start -> Html.of(
                                "<a id=\"login\" class=\"button {}\" href=\"{}\">{}</a>",
                                tone,
                                Urls.withQuery(
                                        visit.root() + start.path(),
                                        Map.of("requestedUrl", visit.base() + "/" + name(), "prompt", "login")),
                                label)));
    }

    private String route(String path, Visit visit) {
        return visit.root() + beans.getBean(ServletPath.class).prefix() + path;
    }

    private Html users(DevProvider running, Visit visit) {
        List<String> paths = beans.getBean(RouteReport.class).lines().stream()
                .filter(line -> line.route().methods().contains("GET")
                        && SAFE_PATH.matcher(line.route().path()).matches())
                .map(line -> RouteRow.of(line, beans.getBean(RateLimitProperties.class)))
                .filter(RouteRow::own)
                .sorted(Comparator.comparing(
                        row -> !Set.of(Access.REQUIRED.toString(), Access.LOGIN_REDIRECT.toString())
                                .contains(row.policy())))
                .map(RouteRow::path)
                .distinct()
                .toList();
        String path = visit.posted("path").isBlank()
                ? paths.stream().findFirst().orElse("/")
                : visit.posted("path").strip().replaceFirst("^/?", "/");
        boolean local = hasPassedTheProvider(visit);
        Stream<Html> rows = running.users().entrySet().stream()
                .map(user -> Html.of(
                        """
                <tr><th scope="row">{}</th><td>{}</td><td class="muted"><code>{}</code></td>\
                <td class="end"><button name="user" value="{}" aria-label="Get a token for {}"{}>Get a token</button></td></tr>
                """,
                        user.getKey(),
                        Parts.tags(Json.texts(user.getValue().get("roles")), "none"),
                        otherClaims(user.getValue()),
                        user.getKey(),
                        user.getKey(),
                        local ? null : " disabled"));
        return Html.of(
                "<section class=\"card\" id=\"users\">{}{}</section>",
                visit.form(
                        name() + "#users",
                        Html.of("""
                <div class="line"><h2>Development users</h2><label class="muted">Path to call <input name="path" value="{}" list="paths"></label></div>
                <datalist id="paths">{}</datalist>
                <div class="scroll"><table><thead><tr><th>Username</th><th>Roles</th><th>Claims</th><td></td></tr></thead><tbody>{}</tbody></table></div>
                """, path, paths.stream().map(known -> Html.of("<option value=\"{}\">", known)), rows)),
                local
                        ? curl(running, path, visit)
                        : Html.of("<p class=\"muted\">Log in above, as any user, to get tokens.</p>"));
    }

    /** A proxy on this machine can hide itself from the console. Its callers cannot reach the provider's port, though. */
    private boolean hasPassedTheProvider(Visit visit) {
        try {
            SessionInspector.State state = sessions == null ? null : sessions.inspect(visit.request());
            return state != null && state.genuine();
        } catch (Refusal refusal) {
            return false;
        }
    }

    private static String otherClaims(Map<String, Object> claims) {
        return claims.entrySet().stream()
                .filter(claim -> !Set.of("roles", "preferred_username").contains(claim.getKey()))
                .map(Object::toString)
                .collect(Collectors.joining(", "));
    }

    private Html curl(DevProvider running, String path, Visit visit) {
        String username = visit.posted("user");
        if (username.isEmpty()) {
            return Html.NONE;
        } else if (!running.users().containsKey(username)
                || !SAFE_PATH.matcher(path).matches()) {
            return Html.of(
                    "<p class=\"verdict bad\" role=\"status\">Choose a user from the list, and percent-encode spaces, quotes and the like in the path.</p>");
        }
        HttpServletRequest request = visit.request();
        String token = running.tokenFor(username);
        String url = request.getScheme() + "://" + request.getHeader("Host") + visit.root() + path;
        return Html.of(
                "<h3 role=\"status\">As {}, for the next {}</h3>{}{}",
                username,
                Times.of(DevProvider.TOKEN_LIFETIME),
                Parts.copyable("curl line", "curl -i \"" + url + "\" -H \"Authorization: Bearer " + token + "\""),
                visit.form(
                        "token",
                        Html.of(
                                "<div class=\"actions\"><button name=\"token\" value=\"{}\">Open in the token checker</button></div>",
                                token)));
    }
}
