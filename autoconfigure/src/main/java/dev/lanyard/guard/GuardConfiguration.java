package dev.lanyard.guard;

import dev.lanyard.authentication.TokenValidator;
import dev.lanyard.credential.CredentialReader;
import dev.lanyard.credential.SecondCredentials;
import dev.lanyard.refusal.LoginLinks;
import dev.lanyard.refusal.RefusalHandler;
import dev.lanyard.route.BuiltInRoutes;
import dev.lanyard.route.RoutePolicy;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.SecurityContexts;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.servlet.handler.MappedInterceptor;

/** Wires the filters and the interceptor that enforce the route policy. */
@Configuration(proxyBeanMethods = false)
public class GuardConfiguration {

    @Bean
    RouteGuard lanyardRouteGuard(
            SecondCredentials second,
            LoginLinks logins,
            TokenValidator times,
            RefusalHandler refusals,
            BeanFactory beans) {
        return new RouteGuard(second, logins, times, refusals, SecurityContexts.strategy(beans));
    }

    @Bean
    GuardFilters lanyardGuardFilters(
            RoutePolicy policy,
            BuiltInRoutes builtIns,
            CredentialReader credentials,
            RouteGuard guard,
            RefusalHandler refusals,
            BeanFactory beans) {
        return new GuardFilters(policy, builtIns, credentials, guard, refusals, SecurityContexts.strategy(beans));
    }

    @Bean
    HandlerGuard lanyardHandlerGuard(RoutePolicy policy, CredentialReader credentials, RouteGuard guard) {
        return new HandlerGuard(policy, credentials, guard);
    }

    // A MappedInterceptor bean reaches every handler mapping, Actuator's and an application's own included.
    @Bean
    static MappedInterceptor lanyardPolicyInterceptor(ObjectProvider<HandlerGuard> guard) {
        return new MappedInterceptor(null, new PolicyInterceptor(Deferred.of(guard::getObject)));
    }
}
