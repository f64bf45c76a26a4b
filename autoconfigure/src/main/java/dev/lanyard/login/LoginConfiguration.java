package dev.lanyard.login;

import dev.lanyard.issuer.Provenance;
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
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.origin.AllowedOrigins;
import dev.lanyard.origin.BaseUrls;
import dev.lanyard.refusal.RefusalHandler;
import dev.lanyard.request.AuthEventPublisher;
import dev.lanyard.request.BrowserLogins;
import dev.lanyard.request.CredentialSource;
import dev.lanyard.revocation.RevocationService;
import dev.lanyard.route.Access;
import dev.lanyard.route.BuiltInRoute;
import dev.lanyard.servlet.ServletPath;
import dev.lanyard.session.SessionLogin;
import dev.lanyard.session.SessionLogout;
import dev.lanyard.session.SessionSettings;
import dev.lanyard.store.SharedStore;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.TimeSource;
import dev.lanyard.support.Urls;
import dev.lanyard.token.TokenVerifier;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Wires the OAuth and Unified Auth logins. Nothing is built for one that is off. */
@Configuration(proxyBeanMethods = false)
public class LoginConfiguration {

    private final BeanFactory beans;

    LoginConfiguration(BeanFactory beans) {
        this.beans = beans;
    }

    @Bean
    BrowserLogins lanyardLogins(TrustedIssuers issuers, LoginProperties login, UnifiedAuthProperties unifiedAuth) {
        boolean oauth = !issuers.withLogin().isEmpty();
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

    private BrowserLogins oauth(TrustedIssuers issuers, LoginProperties login, LoginSite site, LoginPages pages) {
        if (beans.getBean(SessionSettings.class).secrets().isEmpty()) {
            issuers.withLogin().forEach(LoginConfiguration::rejectUnsealedUserInfo);
        }
        PendingLogins pending = new PendingLogins(
                beans.getBean(SessionSettings.class).cookieName(),
                beans.getBean(CookieJar.class),
                login,
                beans.getBean(TimeSource.class).clock());
        CredentialSource sessions = beans.getBean("lanyardSessionCredentials", CredentialSource.class);
        Map<String, Boolean> formPostByCallback = new LinkedHashMap<>();
        for (Issuer issuer : issuers.withLogin()) {
            formPostByCallback.merge(
                    login.callbackPathOf(issuer), requireNonNull(issuer.login()).usesFormPost(), Boolean::logicalOr);
        }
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
                site.events());
        List<BuiltInRoute> routes = new ArrayList<>();
        LoginController start = new LoginController(issuers, login, site, pending, pages);
        routes.add(BuiltInRoute.get(site.path(login.redirectPath()), start));
        for (Issuer issuer : issuers.withLogin()) {
            Provenance.Registration registration = issuer.provenance().registration();
            if (registration != null) {
                routes.add(BuiltInRoute.get(site.path("/oauth2/authorization/" + registration.id()), (request, response) -> start.start(issuer.iss(), request, response)));
            }
        }
        formPostByCallback.forEach(
                (path, formPost) -> routes.add(new CallbackRoute(path, callback, login, site, pages).route(formPost)));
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
                issuers.all().stream()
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
