package dev.lanyard.login;

import dev.lanyard.authentication.TokenValidator;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.origin.AllowedOrigins;
import dev.lanyard.origin.BaseUrls;
import dev.lanyard.request.AuthEventPublisher;
import dev.lanyard.request.IssuerBinding;
import dev.lanyard.servlet.ServletPath;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import org.springframework.beans.factory.ListableBeanFactory;

/** The URLs that a provider must know for an issuer's login, as the login routes would give them to this request. */
public record RegisteredUrls(String redirect, String postLogout, String backchannelLogout) {

    public static RegisteredUrls of(Issuer issuer, HttpServletRequest request, ListableBeanFactory beans) {
        LoginProperties login = beans.getBean(LoginProperties.class);
        LoginSite site = new LoginSite(
                beans.getBean(BaseUrls.class),
                beans.getBean(ServletPath.class).prefix(),
                beans.getBean(AllowedOrigins.class),
                beans.getBean(IssuerBinding.class),
                new StepUpLogins(beans, beans.getBean(TokenValidator.class)),
                List.of(),
                beans.getBean(AuthEventPublisher.class));
        return new RegisteredUrls(
                login.redirectUriOf(issuer, site, request),
                site.urls().home(request),
                site.url(login.backchannelLogoutPath(), request));
    }
}
