package dev.lanyard.integration.jersey;

import dev.lanyard.checkup.AnnotationCheck;
import dev.lanyard.checkup.Check;
import dev.lanyard.guard.HandlerGuard;
import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.handler.SecurityAnnotations;
import dev.lanyard.handler.SelfCheckingServlet;
import dev.lanyard.route.RoutePolicy;
import java.util.stream.Stream;
import org.glassfish.jersey.server.ResourceConfig;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.jersey.autoconfigure.JerseyAutoConfiguration;
import org.springframework.boot.jersey.autoconfigure.ResourceConfigCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.util.ClassUtils;

/** Guards Jersey's resources, whether or not they are beans, where the application has Jersey. */
@AutoConfiguration(
        afterName = {
            "dev.lanyard.autoconfigure.LanyardAutoConfiguration",
            "org.springframework.boot.jersey.autoconfigure.JerseyAutoConfiguration"
        })
@ConditionalOnClass({ResourceConfig.class, ResourceConfigCustomizer.class})
@ConditionalOnBean({HandlerGuard.class, ResourceConfig.class, JerseyAutoConfiguration.class})
public final class LanyardJerseyAutoConfiguration {

    LanyardJerseyAutoConfiguration() {}

    @Bean
    ResourceConfigCustomizer lanyardJerseyGuard(BeanFactory beans) {
        return config -> config.register(new ResourceGuard(beans))
                .register(new DenialMapper.Denied(beans))
                .register(new DenialMapper.Unauthenticated(beans));
    }

    @Bean
    SelfCheckingServlet lanyardJerseyServlet(ResourceConfig config) {
        // As Boot names it.
        return new SelfCheckingServlet(ClassUtils.getUserClass(config).getName());
    }

    /** Beans are checked anyway. */
    @Bean
    Check lanyardJerseyCheck(ResourceConfig config, AnnotationCheck annotations) {
        return () -> guardedTypes(config)
                .flatMap(type -> annotations.check(type, null).stream())
                .toList();
    }

    /** So that every instance knows a resource's step-up, and not only the one that sent the browser to log in. */
    @Bean
    SmartInitializingSingleton lanyardJerseyRules(ResourceConfig config, RoutePolicy policy) {
        return () -> guardedTypes(config)
                .forEach(type -> Stream.of(type.getMethods())
                        .forEach(method -> policy.declaredBy(new HandlerTarget(method, type))));
    }

    private static Stream<Class<?>> guardedTypes(ResourceConfig config) {
        return Stream.<Class<?>>concat(
                        config.getClasses().stream(),
                        config.getSingletons().stream().map(ClassUtils::getUserClass))
                .filter(SecurityAnnotations::occurIn);
    }
}
