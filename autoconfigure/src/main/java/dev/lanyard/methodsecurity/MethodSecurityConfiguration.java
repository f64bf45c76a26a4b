package dev.lanyard.methodsecurity;

import dev.lanyard.Permissions;
import dev.lanyard.authentication.TokenValidator;
import dev.lanyard.support.Deferred;
import org.springframework.aop.Advisor;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;
import org.springframework.security.authorization.method.AuthorizationInterceptorsOrder;
import org.springframework.security.authorization.method.AuthorizationManagerBeforeMethodInterceptor;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/** Wires method security, which is always on: an annotation that nobody enforces would be a silent hole. */
@Configuration(proxyBeanMethods = false)
public class MethodSecurityConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static Advisor lanyardPermissionAdvisor(BeanFactory beans, ObjectProvider<SecurityContextHolderStrategy> contexts) {
        AuthorizationManagerBeforeMethodInterceptor advisor =
                new AuthorizationManagerBeforeMethodInterceptor(new MethodRulePointcut(), methodRules(beans));
        advisor.setOrder(AuthorizationInterceptorsOrder.PRE_AUTHORIZE.getOrder() - 1);
        contexts.ifUnique(advisor::setSecurityContextHolderStrategy);
        return advisor;
    }

    static MethodRuleAuthorizationManager methodRules(BeanFactory beans) {
        return new MethodRuleAuthorizationManager(
                Deferred.of(() -> beans.getBean(Permissions.class)),
                Deferred.of(() -> new RoleAnnotations(beans)),
                Deferred.of(() -> beans.getBean(TokenValidator.class)));
    }

    @Bean
    static CheckBeforeAsync lanyardCheckBeforeAsync() {
        return new CheckBeforeAsync();
    }

    /** Spring Security's own annotations, unless the application has switched them on. */
    @Configuration(proxyBeanMethods = false)
    @ConditionalOnMissingBean(name = "preAuthorizeAuthorizationMethodInterceptor")
    @EnableMethodSecurity
    static class Expressions {}
}
