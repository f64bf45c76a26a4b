package dev.lanyard.autoconfigure;

import dev.lanyard.IssuerSelector;
import dev.lanyard.authentication.AuthenticationFactory;
import dev.lanyard.authentication.BearerTokenManagers;
import dev.lanyard.credential.CheckedJwtDecoder;
import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.request.IssuerBinding;
import dev.lanyard.route.RoutePolicy;
import dev.lanyard.settings.IssuerCatalog;
import dev.lanyard.support.Deferred;
import dev.lanyard.token.TokenVerifier;
import java.util.List;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigureOrder;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.servlet.filter.OrderedRequestContextFilter;
import org.springframework.context.annotation.Bean;
import org.springframework.core.Ordered;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.web.context.request.RequestContextListener;

/** A {@link JwtDecoder} with Lanyard's checks. It comes last, so that it never takes the place of a library's. */
@AutoConfiguration(after = LanyardAutoConfiguration.class)
@AutoConfigureOrder(Ordered.LOWEST_PRECEDENCE)
@ConditionalOnBean(RoutePolicy.class)
public final class LanyardJwtDecoderAutoConfiguration {

    LanyardJwtDecoderAutoConfiguration() {}

    @Bean
    @ConditionalOnMissingBean
    JwtDecoder lanyardJwtDecoder(BeanFactory beans) {
        return decoder(beans);
    }

    /** The decoder finds its request's tenant through this. The filter below may come too late for it. */
    @Bean
    @ConditionalOnBean(IssuerSelector.class)
    @ConditionalOnMissingBean
    static RequestContextListener lanyardRequestContextListener() {
        return new RequestContextListener();
    }

    /** Shows the decoder the request as the filters in front have wrapped it, with its forwarded host. */
    @Bean
    @ConditionalOnBean(IssuerSelector.class)
    @ConditionalOnMissingBean
    static OrderedRequestContextFilter lanyardRequestContextFilter() {
        return new OrderedRequestContextFilter();
    }

    /** Boot's decoder stays, unless its settings have become Lanyard's issuer. Then both trust the same. */
    @Bean
    static BeanPostProcessor lanyardBootDecoderReplacement(ConfigurableListableBeanFactory beans) {
        return new BeanPostProcessor() {
            @Override
            public Object postProcessAfterInitialization(Object bean, String name) {
                boolean boots = bean instanceof JwtDecoder && HandlerTarget.isMadeByBootSecurity(name, beans);
                return boots && beans.getBean(IssuerCatalog.class).adoptedResourceServer() ? decoder(beans) : bean;
            }
        };
    }

    /** It takes users' tokens, and neither API keys nor what belongs to the application's providers. */
    private static JwtDecoder decoder(BeanFactory beans) {
        // Late, since the application's validators may themselves need a decoder.
        return new CheckedJwtDecoder(
                Deferred.of(() -> beans.getBean(BearerTokenManagers.class)
                        .forUsers(
                                beans.getBean(TokenVerifier.class),
                                List.of(),
                                beans.getBean(AuthenticationFactory.class),
                                List.of())),
                Deferred.of(() -> beans.getBean(IssuerBinding.class)));
    }
}
