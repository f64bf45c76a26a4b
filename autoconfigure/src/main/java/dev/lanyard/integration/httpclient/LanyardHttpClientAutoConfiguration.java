package dev.lanyard.integration.httpclient;

import dev.lanyard.ServiceTokens;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.outbound.ServiceClients;
import dev.lanyard.provider.ProviderContext;
import dev.lanyard.settings.IssuerCatalog;
import dev.lanyard.settings.Settings;
import dev.lanyard.support.SecurityContexts;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.http.client.ClientHttpRequestFactoryBuilder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Gives Spring's HTTP clients their tokens, where the application calls other services. */
@AutoConfiguration(afterName = "dev.lanyard.autoconfigure.LanyardAutoConfiguration")
@ConditionalOnBean(Settings.class)
@Conditional(LanyardHttpClientAutoConfiguration.OnSendingTokens.class)
public final class LanyardHttpClientAutoConfiguration {

    LanyardHttpClientAutoConfiguration() {}

    @Bean
    @Conditional(OnClients.class)
    @ConditionalOnMissingBean
    ServiceTokens lanyardServiceTokens(
            Settings settings,
            TrustedIssuers issuers,
            ProviderContext providers,
            Environment environment,
            BeanFactory beans) {
        return new ServiceClients(
                settings.properties().clients(),
                groups -> ServiceGroups.hostsOf(groups, environment),
                issuers,
                IssuerCatalog.context(settings.properties(), providers),
                SecurityContexts.strategy(beans));
    }

    @Bean
    @Conditional(OnClients.class)
    ServiceGroups lanyardServiceGroups(Settings settings, ServiceTokens tokens) {
        return new ServiceGroups(settings.properties().clients(), tokens);
    }

    /** Spring Boot's HTTP clients are in a module of their own. */
    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(ClientHttpRequestFactoryBuilder.class)
    static class RedirectConfiguration {
        @Bean
        static JdkRedirectGuard lanyardRedirectGuard(ConfigurableListableBeanFactory beans) {
            return new JdkRedirectGuard(beans);
        }
    }

    /** The application has a client. */
    static final class OnClients implements Condition {
        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
            return Settings.isSet(context.getEnvironment(), "lanyard.clients");
        }
    }

    /** The application has a client, or forwards tokens. */
    static final class OnSendingTokens implements Condition {
        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
            return Settings.isSet(context.getEnvironment(), "lanyard.clients")
                    || Settings.isSet(context.getEnvironment(), "lanyard.forward-token-to");
        }
    }
}
