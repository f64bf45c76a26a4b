package dev.lanyard.integration.graphql;

import dev.lanyard.guard.HandlerGuard;
import dev.lanyard.support.SecurityContexts;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.graphql.data.method.annotation.support.AnnotatedControllerConfigurer;

/** Gives GraphQL controllers their caller, where the application has Spring for GraphQL. */
@AutoConfiguration(afterName = "dev.lanyard.autoconfigure.LanyardAutoConfiguration")
@ConditionalOnClass(AnnotatedControllerConfigurer.class)
@ConditionalOnBean(HandlerGuard.class)
public final class LanyardGraphQlAutoConfiguration {
    LanyardGraphQlAutoConfiguration() {}

    @Bean
    static ResolverRegistrar lanyardGraphQlResolvers(BeanFactory beans) {
        return new ResolverRegistrar(() -> SecurityContexts.strategy(beans), beans);
    }

    @Bean
    SubscriptionWatch lanyardSubscriptionWatch(BeanFactory beans) {
        return new SubscriptionWatch(SecurityContexts.strategy(beans));
    }

    @Bean
    SubscriptionDenials lanyardSubscriptionDenials(BeanFactory beans) {
        return new SubscriptionDenials(SecurityContexts.strategy(beans));
    }
}
