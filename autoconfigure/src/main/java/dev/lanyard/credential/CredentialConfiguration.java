package dev.lanyard.credential;

import dev.lanyard.AuthInfo;
import dev.lanyard.Authenticator;
import dev.lanyard.authentication.AuthenticationFactory;
import dev.lanyard.origin.BaseUrls;
import dev.lanyard.origin.OriginCheck;
import dev.lanyard.refusal.RefusalHandler;
import dev.lanyard.request.BrowserLogins;
import dev.lanyard.request.CredentialSource;
import dev.lanyard.request.IssuerBinding;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.SecurityContexts;
import dev.lanyard.support.Telemetry;
import dev.lanyard.token.TokenProperties;
import jakarta.servlet.http.HttpServletRequest;
import java.util.ArrayList;
import java.util.List;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.authentication.AuthenticationManagerResolver;
import org.springframework.web.method.support.HandlerMethodArgumentResolver;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** Wires the places where a request's credentials may be, and the handlers' {@link AuthInfo} parameters. */
@Configuration(proxyBeanMethods = false)
public class CredentialConfiguration {

    @Bean
    HeaderCredentialSource lanyardHeaderCredentials(
            TokenProperties token, AuthenticationManagerResolver<HttpServletRequest> managers, BaseUrls urls) {
        return new HeaderCredentialSource(token, managers, urls);
    }

    @Bean
    CredentialReader lanyardCredentialReader(
            HeaderCredentialSource headers,
            BrowserLogins logins,
            AuthenticationFactory authentications,
            OriginCheck origins,
            RefusalHandler refusals,
            Telemetry telemetry,
            BeanFactory beans) {
        List<CredentialSource> sources = new ArrayList<>(List.of(headers));
        // Asked of the factory, since the test support's authenticator is no candidate for injection.
        beans.getBeanProvider(Authenticator.class)
                .orderedStream()
                .forEach(authenticator ->
                        sources.add(new AuthenticatorCredentialSource(authenticator, authentications)));
        sources.addAll(logins.cookies());
        return new CredentialReader(
                sources,
                beans.getBean(IssuerBinding.class),
                origins,
                refusals,
                telemetry,
                SecurityContexts.strategy(beans));
    }

    // The registrar alone would let @AuthenticationPrincipal give null where a handler asks for a user.
    @Bean
    WebMvcConfigurer lanyardMvcConfigurer(BeanFactory beans) {
        return new WebMvcConfigurer() {
            @Override
            public void addArgumentResolvers(List<HandlerMethodArgumentResolver> resolvers) {
                resolvers.add(argumentResolver(beans));
            }
        };
    }

    @Bean
    static AuthInfoResolverRegistrar lanyardArgumentResolverRegistrar(BeanFactory beans) {
        return new AuthInfoResolverRegistrar(() -> argumentResolver(beans), () -> SecurityContexts.strategy(beans));
    }

    private static AuthInfoArgumentResolver argumentResolver(BeanFactory beans) {
        return new AuthInfoArgumentResolver(
                Deferred.of(() -> beans.getBean(SecondCredentials.class)), SecurityContexts.strategy(beans));
    }
}
