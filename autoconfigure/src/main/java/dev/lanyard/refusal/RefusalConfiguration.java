package dev.lanyard.refusal;

import dev.lanyard.RefusalBody;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.origin.AllowedOrigins;
import dev.lanyard.origin.BaseUrls;
import dev.lanyard.provider.ProviderContext;
import dev.lanyard.request.AuthEventPublisher;
import dev.lanyard.request.BrowserLogins;
import dev.lanyard.request.IssuerBinding;
import dev.lanyard.request.TokenHeader;
import dev.lanyard.servlet.ServletPath;
import dev.lanyard.support.Deferred;
import dev.lanyard.token.TokenProperties;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Wires the answers to refused requests. */
@Configuration(proxyBeanMethods = false)
public class RefusalConfiguration {

    @Bean
    ChallengeWriter lanyardChallengeWriter(BaseUrls urls, ServletPath servletPath, TokenProperties token) {
        return new ChallengeWriter(new ResourceUrls(urls, servletPath.prefix()), token.dpop());
    }

    @Bean
    LoginLinks lanyardLoginLinks(
            ObjectProvider<BrowserLogins> logins,
            BaseUrls urls,
            ObjectProvider<AllowedOrigins> origins,
            IssuerBinding binding) {
        return new LoginLinks(
                Deferred.of(() -> logins.getObject().starts()), urls, Deferred.of(origins::getObject), binding);
    }

    @Bean
    RefusalHandler lanyardRefusals(
            ObjectProvider<RefusalBody> body,
            LoginLinks logins,
            ObjectProvider<RefusalListener> listeners,
            ChallengeWriter challenges,
            AuthEventPublisher events,
            ProviderContext providers) {
        return new RefusalHandler(
                body.getIfAvailable(),
                new RefusalPage(logins),
                Deferred.of(() -> listeners.orderedStream().toList()),
                challenges,
                providers.limits().retryInterval(),
                events,
                providers.telemetry(),
                providers.clock());
    }

    @Bean
    ResourceMetadataController lanyardResourceMetadata(
            TrustedIssuers issuers,
            IssuerBinding binding,
            BaseUrls urls,
            ServletPath servletPath,
            TokenProperties token) {
        return new ResourceMetadataController(
                issuers, binding, TokenHeader.allOf(token), new ResourceUrls(urls, servletPath.prefix()), token.dpop());
    }
}
