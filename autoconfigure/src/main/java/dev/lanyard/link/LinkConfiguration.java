package dev.lanyard.link;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.web.access.WebInvocationPrivilegeEvaluator;

/** Puts the route policy in front of Spring Security's own judge of links. */
@Configuration(proxyBeanMethods = false)
public class LinkConfiguration {

    // In its place, since templates take whichever such bean comes first.
    @Bean
    static BeanPostProcessor lanyardLinkEvaluator(BeanFactory beans) {
        return new BeanPostProcessor() {
            @Override
            public Object postProcessAfterInitialization(Object bean, String name) {
                return name.equals("privilegeEvaluator") && bean instanceof WebInvocationPrivilegeEvaluator springs
                        ? new LinkEvaluator(springs, beans)
                        : bean;
            }
        };
    }
}
