package dev.lanyard.login;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.lanyard.ErrorPage;
import dev.lanyard.LoginHook;
import dev.lanyard.LoginPage;
import dev.lanyard.LoginRedirect;
import dev.lanyard.LogoutPage;
import dev.lanyard.authentication.AuthenticationFactory;
import dev.lanyard.authentication.TokenValidator;
import dev.lanyard.authentication.UnifiedAuthProperties;
import dev.lanyard.cookie.CookieJar;
import dev.lanyard.grant.GrantClient;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.IssuerType;
import dev.lanyard.issuer.LoginClient;
import dev.lanyard.issuer.Provenance;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.origin.AllowedOrigins;
import dev.lanyard.origin.BaseUrls;
import dev.lanyard.refusal.RefusalHandler;
import dev.lanyard.request.AuthEventPublisher;
import dev.lanyard.request.BrowserLogins;
import dev.lanyard.request.CredentialSource;
import dev.lanyard.request.IssuerBinding;
import dev.lanyard.revocation.RevocationService;
import dev.lanyard.route.Access;
import dev.lanyard.route.BuiltInRoute;
import dev.lanyard.servlet.ServletPath;
import dev.lanyard.session.SessionLogin;
import dev.lanyard.session.SessionLogout;
import dev.lanyard.session.SessionSettings;
import dev.lanyard.store.SharedStore;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.ThrottledLog;
import dev.lanyard.support.TimeSource;
import dev.lanyard.support.Urls;
import dev.lanyard.token.TokenVerifier;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Wires the OAuth and Unified Auth logins. Nothing is built for one that is off. */
@Configuration(proxyBeanMethods = false)
public class LoginConfiguration {

    private final ListableBeanFactory beans;

    LoginConfiguration(ListableBeanFactory beans) {
        this.beans = beans;
    }

    @Bean
    BrowserLogins lanyardLogins(TrustedIssuers issuers, LoginProperties login, UnifiedAuthProperties unifiedAuth) {
        boolean oauth = login.isOnFor(issuers, issuers.canChange() && isSealed());
        if (!oauth) {
            warnOfLateLogins(issuers);
        }
        if (!oauth && login.clientId() != null) {
            throw new InvalidSetting(
                    "OAUTH_COOKIE_CLIENT_ID (lanyard.login.client-id)",
                    "there is no oauth issuer to log in at.",
                    "Set OAUTH_URLS.");
        }
        if (!oauth && !unifiedAuth.hasLogin()) {
            return BrowserLogins.of(List.of());
        }
        LoginSite site = new LoginSite(
                beans.getBean(BaseUrls.class),
                beans.getBean(ServletPath.class).prefix(),
                beans.getBean(AllowedOrigins.class),
                beans.getBean(IssuerBinding.class),
                new StepUpLogins(beans, beans.getBean(TokenValidator.class)),
                beans.getBeanProvider(LoginHook.class).orderedStream().toList(),
                beans.getBean(AuthEventPublisher.class));
        LoginPages pages = new LoginPages(
                site,
                beans.getBean(RefusalHandler.class),
                beans.getBeanProvider(LoginPage.class).getIfAvailable(),
                beans.getBeanProvider(ErrorPage.class).getIfAvailable(),
                beans.getBeanProvider(LogoutPage.class).getIfAvailable(),
                beans.getBean(TimeSource.class).clock());
        List<BrowserLogins> logins = new ArrayList<>(List.of(new BrowserLogins(List.of(), List.of(), pages.routes())));
        if (oauth) {
            logins.add(oauth(issuers, login, site, pages));
        }
        if (unifiedAuth.hasLogin()) {
            logins.add(unifiedAuth(issuers, unifiedAuth, site, pages));
        }
        return BrowserLogins.of(logins);
    }

    private boolean isSealed() {
        return !beans.getBean(SessionSettings.class).secrets().isEmpty();
    }

    private void warnOfLateLogins(TrustedIssuers issuers) {
        ThrottledLog log = new ThrottledLog(
                LoginConfiguration.class, beans.getBean(TimeSource.class).clock());
        issuers.checkArrivals(issuer -> {
            if (issuer.login() != null) {
                log.warn(() -> "The login of " + Urls.withoutSecrets(issuer.iss())
                        + " is off, since the application started without one. Set OAUTH_COOKIE_SECRET.");
            }
        });
    }

    /** The callback routes, each with whether it takes a form's POST. */
    private static Map<String, Boolean> callbacks(TrustedIssuers issuers, LoginProperties login) {
        Map<String, Boolean> formPost = new LinkedHashMap<>();
        for (Issuer issuer : issuers.configured()) {
            if (issuer.login() != null) {
                formPost.merge(
                        login.callbackPathOf(issuer),
                        requireNonNull(issuer.login()).usesFormPost(),
                        Boolean::logicalOr);
            }
        }
        if (issuers.canChange()) {
            formPost.put(login.callbackPath(), true);
            formPost.put(login.callbackPath() + "/**", true);
        }
        return formPost;
    }

    private void checkLogins(TrustedIssuers issuers, LoginProperties login, Set<String> taken) {
        boolean sealed = isSealed();
        Pattern below = Pattern.compile(Pattern.quote(login.callbackPath()) + "(/[A-Za-z0-9_~-][A-Za-z0-9._~-]*+)++");
        Consumer<Issuer> check = issuer -> {
            if (issuer.login() == null) {
                return;
            } else if (!sealed) {
                rejectUnsealedUserInfo(issuer);
            }
            String path = login.callbackPathOf(issuer);
            if (issuer.provenance().isRunTime()
                    && !path.equals(login.callbackPath())
                    && (taken.contains(path) || !below.matcher(path).matches())) {
                throw new InvalidSetting(
                        "login.callbackPath of issuer \"" + Urls.withoutSecrets(issuer.iss()) + "\"",
                        "no route can be added while the application runs, so it must be a free path below "
                                + login.callbackPath() + ".",
                        "Write one such as " + login.callbackPath() + "/acme.");
            }
        };
        issuers.checkArrivals(check);
        issuers.all().forEach(check);
    }

    private BrowserLogins oauth(TrustedIssuers issuers, LoginProperties login, LoginSite site, LoginPages pages) {
        Map<String, Boolean> callbacks = callbacks(issuers, login);
        checkLogins(issuers, login, callbacks.keySet());
        PendingLogins pending = new PendingLogins(
                beans.getBean(SessionSettings.class).cookieName(),
                beans.getBean(CookieJar.class),
                login,
                beans.getBean(TimeSource.class).clock());
        CredentialSource sessions = beans.getBean("lanyardSessionCredentials", CredentialSource.class);
        CallbackController callback = new CallbackController(
                issuers,
                login,
                site,
                pending,
                new CompletedLogins(beans.getBean(SharedStore.class), sessions, login.timeout()),
                beans.getBean(GrantClient.class),
                beans.getBean(SessionLogin.class),
                pages);
        LogoutController logout = new LogoutController(login, site, beans.getBean(SessionLogout.class), pages);
        BackchannelLogoutController backchannel = new BackchannelLogoutController(
                beans.getBean(TokenVerifier.class),
                beans.getBean(TokenValidator.class),
                beans.getBean(RevocationService.class),
                site);
        List<BuiltInRoute> routes = new ArrayList<>();
        LoginController start = new LoginController(issuers, login, site, pending, pages);
        routes.add(BuiltInRoute.get(site.path(login.redirectPath()), start));
        for (Issuer issuer : issuers.configured()) {
            Provenance.Registration registration = issuer.provenance().registration();
            if (registration != null) {
                routes.add(BuiltInRoute.get(
                        site.path("/oauth2/authorization/" + registration.id()),
                        (request, response) -> start.start(issuer.iss(), request, response)));
            }
        }
        CallbackRoute answers = new CallbackRoute(callback, login, site, pages);
        callbacks.forEach((path, formPost) -> routes.add(answers.route(path, formPost)));
        routes.add(new BuiltInRoute(site.path(login.logoutPath()), List.of("GET", "POST"), Access.OPTIONAL, logout));
        routes.add(new BuiltInRoute(
                site.path(login.backchannelLogoutPath()), List.of("POST"), Access.EXEMPT, backchannel));
        return new BrowserLogins(
                List.of(sessions),
                List.of(new BrowserLogins.Start(LoginRedirect.Via.OAUTH, site.path(login.redirectPath()))),
                routes);
    }

    private static void rejectUnsealedUserInfo(Issuer issuer) {
        LoginClient client = requireNonNull(issuer.login());
        if (client.hasUserInfoUrl() || client.mergeUserInfo()) {
            throw new InvalidSetting(
                    "login." + (client.mergeUserInfo() ? "mergeUserInfo" : "userInfoUrl") + " of issuer \""
                            + Urls.withoutSecrets(issuer.iss()) + "\"",
                    "user info has no signature, so without a cookie secret anybody could write their own.",
                    "Set OAUTH_COOKIE_SECRET.");
        }
    }

    private BrowserLogins unifiedAuth(
            TrustedIssuers issuers, UnifiedAuthProperties settings, LoginSite site, LoginPages pages) {
        String setting = "UA_COOKIE_CLIENTID or UA_COOKIE_NAME";
        Issuer issuer = InvalidSetting.require(
                issuers.configured().stream()
                        .filter(known -> known.type() == IssuerType.UNIFIED_AUTH)
                        .findFirst()
                        .orElse(null),
                setting,
                "UA_URL");
        UnifiedAuthCookie cookie = new UnifiedAuthCookie(
                requireNonNullElse(settings.cookieName(), "lanyard_ua"),
                issuer,
                InvalidSetting.require(settings.clientId(), setting, "UA_COOKIE_CLIENTID"),
                beans.getBean(CookieJar.class),
                beans.getBean(TokenVerifier.class),
                beans.getBean(TokenValidator.class),
                beans.getBean(AuthenticationFactory.class));
        return new BrowserLogins(
                List.of(cookie),
                List.of(new BrowserLogins.Start(
                        LoginRedirect.Via.UNIFIED_AUTH, site.path(UnifiedAuthController.REDIRECT))),
                new UnifiedAuthController(cookie, beans.getBean(RevocationService.class), site, pages).routes());
    }
}
