package dev.lanyard.integration.oauth2client;

import dev.lanyard.guard.HandlerGuard;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClientManager;

/** Gives code that was written for Spring Security's OAuth client the access token of a cookie session. */
@AutoConfiguration(afterName = "dev.lanyard.autoconfigure.LanyardAutoConfiguration")
@ConditionalOnClass(OAuth2AuthorizedClientManager.class)
@ConditionalOnBean(HandlerGuard.class)
public final class LanyardOAuth2ClientAutoConfiguration {
    LanyardOAuth2ClientAutoConfiguration() {}

    @Bean
    static ManagerRegistrar lanyardAuthorizedClientManagerRegistrar() {
        return new ManagerRegistrar();
    }

    @Bean
    static ResolverRegistrar lanyardAuthorizedClientParameters(BeanFactory beans) {
        return new ResolverRegistrar(new SessionClients(beans));
    }
}
