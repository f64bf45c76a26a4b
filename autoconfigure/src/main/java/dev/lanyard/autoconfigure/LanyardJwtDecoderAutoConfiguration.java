package dev.lanyard.autoconfigure;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigureOrder;
import org.springframework.context.annotation.Bean;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;
import dev.lanyard.authentication.BearerTokenManagers;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import dev.lanyard.handler.HandlerTarget;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.core.Ordered;
import dev.lanyard.route.RoutePolicy;

/** A {@link JwtDecoder} with Lanyard's checks. It comes last, so that it never takes the place of a library's. */
@AutoConfiguration(after = LanyardAutoConfiguration.class)
@AutoConfigureOrder(Ordered.LOWEST_PRECEDENCE)
@ConditionalOnBean(RoutePolicy.class)
public final class LanyardJwtDecoderAutoConfiguration {

    LanyardJwtDecoderAutoConfiguration() {}

    @Bean
    @ConditionalOnMissingBean
    JwtDecoder lanyardJwtDecoder(BeanFactory beans) {
        return BearerTokenManagers.decoder(beans);
    }

    /** Boot's decoder stays, unless its settings have become Lanyard's issuer. Then both trust the same. */
    @Bean
    static BeanPostProcessor lanyardBootDecoderReplacement(ConfigurableListableBeanFactory beans) {
        return new BeanPostProcessor() {
            @Override
            public Object postProcessAfterInitialization(Object bean, String name) {
                return bean instanceof JwtDecoder && HandlerTarget.isMadeByBootSecurity(name, beans) && false /*ADOPT*/
                        ? BearerTokenManagers.decoder(beans)
                        : bean;
            }
        };
    }
}
