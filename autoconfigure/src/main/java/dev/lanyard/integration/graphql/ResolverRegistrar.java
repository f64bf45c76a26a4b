package dev.lanyard.integration.graphql;

import dev.lanyard.credential.UserParameters;
import graphql.schema.DataFetchingEnvironment;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.core.MethodParameter;
import org.springframework.graphql.data.method.HandlerMethodArgumentResolver;
import org.springframework.graphql.data.method.annotation.support.AnnotatedControllerConfigurer;
import org.springframework.graphql.data.method.annotation.support.AnnotatedControllerDetectionSupport;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/** Adds Lanyard's argument resolvers to those of Spring for GraphQL. */
final class ResolverRegistrar implements BeanPostProcessor {
    private static final Logger log = LoggerFactory.getLogger(ResolverRegistrar.class);
    private static final String RESOLVERS = "argumentResolvers.argumentResolvers";

    private final Supplier<SecurityContextHolderStrategy> contexts;

    private final BeanFactory beans;

    ResolverRegistrar(Supplier<SecurityContextHolderStrategy> contexts, BeanFactory beans) {
        this.beans = beans;
        this.contexts = contexts;
    }

    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        if (bean instanceof AnnotatedControllerConfigurer controllers) {
            controllers.addCustomArgumentResolver(new UserArgumentResolver(contexts.get()));
        }
        return bean;
    }

    /** The library has no hook for going before its own resolvers, and none at all for federation. */
    @Override
    @SuppressWarnings("unchecked")
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean instanceof AnnotatedControllerDetectionSupport<?>) {
            DirectFieldAccessor fields = new DirectFieldAccessor(bean);
            if (fields.isReadableProperty(RESOLVERS) && fields.getPropertyValue(RESOLVERS) instanceof List<?> list) {
                List<HandlerMethodArgumentResolver> resolvers = (List<HandlerMethodArgumentResolver>) list;
                resolvers.add(0, new PrincipalResolver(contexts.get(), beans));
                if (!(bean instanceof AnnotatedControllerConfigurer)) {
                    resolvers.add(new UserArgumentResolver(contexts.get()));
                }
            } else {
                log.info(
                        "With this Spring for GraphQL, @AuthenticationPrincipal Jwt needs lanyard.principal to be set");
            }
        }
        return bean;
    }

    /** Spring's own resolver takes every other {@code @AuthenticationPrincipal}, but would give these null. */
    private record PrincipalResolver(SecurityContextHolderStrategy contexts, BeanFactory beans)
            implements HandlerMethodArgumentResolver {
        @Override
        public boolean supportsParameter(MethodParameter parameter) {
            return UserParameters.isView(parameter) || UserParameters.isContext(parameter);
        }

        @Override
        public @Nullable Object resolveArgument(MethodParameter parameter, DataFetchingEnvironment environment) {
            return UserParameters.principal(parameter, contexts.getContext().getAuthentication(), beans);
        }
    }
}
