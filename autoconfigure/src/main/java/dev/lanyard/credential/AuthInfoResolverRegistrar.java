package dev.lanyard.credential;

import dev.lanyard.AuthInfo;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.core.MethodParameter;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.web.bind.annotation.ModelAttribute;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.SessionAttribute;
import org.springframework.web.bind.support.WebDataBinderFactory;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.method.annotation.AbstractNamedValueMethodArgumentResolver;
import org.springframework.web.method.annotation.ModelAttributeMethodProcessor;
import org.springframework.web.method.annotation.ModelFactory;
import org.springframework.web.method.support.HandlerMethodArgumentResolver;
import org.springframework.web.method.support.HandlerMethodArgumentResolverComposite;
import org.springframework.web.method.support.ModelAndViewContainer;
import org.springframework.web.servlet.handler.HandlerExceptionResolverComposite;
import org.springframework.web.servlet.mvc.method.annotation.AbstractMessageConverterMethodArgumentResolver;
import org.springframework.web.servlet.mvc.method.annotation.ExceptionHandlerExceptionResolver;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter;

/**
 * Sees to it that every handler adapter resolves {@link AuthInfo} parameters and never binds one from a request. That
 * includes the adapters that no {@code WebMvcConfigurer} reaches, such as Spring Data REST's.
 */
final class AuthInfoResolverRegistrar implements BeanPostProcessor {

    private final Supplier<AuthInfoArgumentResolver> users;

    private final Supplier<SecurityContextHolderStrategy> contexts;

    AuthInfoResolverRegistrar(
            Supplier<AuthInfoArgumentResolver> users, Supplier<SecurityContextHolderStrategy> contexts) {
        this.contexts = contexts;
        this.users = users;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean instanceof RequestMappingHandlerAdapter adapter) {
            adapter.setArgumentResolvers(prepend(adapter.getArgumentResolvers()));
            adapter.setInitBinderArgumentResolvers(prepend(adapter.getInitBinderArgumentResolvers()));
        } else if (bean instanceof HandlerExceptionResolverComposite composite) {
            composite.getExceptionResolvers().forEach(resolver -> postProcessAfterInitialization(resolver, name));
        } else if (bean instanceof ExceptionHandlerExceptionResolver resolver) {
            HandlerMethodArgumentResolverComposite known = resolver.getArgumentResolvers();
            resolver.setArgumentResolvers(prepend(known == null ? null : known.getResolvers()));
        }
        return bean;
    }

    private List<HandlerMethodArgumentResolver> prepend(@Nullable List<HandlerMethodArgumentResolver> known) {
        List<HandlerMethodArgumentResolver> others = known == null ? List.of() : List.copyOf(known);
        PrincipalArgumentResolver principals = new PrincipalArgumentResolver(
                contexts.get(), new HandlerMethodArgumentResolverComposite().addResolvers(others));
        return Stream.concat(Stream.of(new InsteadOfBinding(users.get(), others), principals), others.stream())
                .toList();
    }

    /** Takes the parameters that nobody else would resolve, or that would be filled from what the caller sent. */
    private record InsteadOfBinding(AuthInfoArgumentResolver users, List<HandlerMethodArgumentResolver> others)
            implements HandlerMethodArgumentResolver {

        @Override
        public boolean supportsParameter(MethodParameter parameter) {
            return users.supportsParameter(parameter)
                    && others.stream()
                            .filter(other -> other.supportsParameter(parameter))
                            .findFirst()
                            .map(other -> binds(other, parameter))
                            .orElse(true);
        }

        private static boolean binds(HandlerMethodArgumentResolver resolver, MethodParameter parameter) {
            boolean serverSide = Stream.of(RequestAttribute.class, SessionAttribute.class, Value.class)
                    .anyMatch(parameter::hasParameterAnnotation);
            return resolver instanceof ModelAttributeMethodProcessor
                    || resolver instanceof AbstractMessageConverterMethodArgumentResolver
                    || (resolver instanceof AbstractNamedValueMethodArgumentResolver
                            && !serverSide
                            && resolver.getClass().getName().startsWith("org.springframework.web."));
        }

        @Override
        public @Nullable Object resolveArgument(
                MethodParameter parameter,
                @Nullable ModelAndViewContainer container,
                NativeWebRequest request,
                @Nullable WebDataBinderFactory binders) {
            if (container != null
                    && parameter.hasParameterAnnotation(ModelAttribute.class)
                    && container.getModel().get(ModelFactory.getNameForParameter(parameter))
                            instanceof AuthInfo prepared
                    && parameter.getParameterType() == AuthInfo.class) {
                return prepared;
            }
            return users.resolveArgument(parameter, container, request, binders);
        }
    }
}
