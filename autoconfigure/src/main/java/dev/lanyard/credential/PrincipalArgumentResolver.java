package dev.lanyard.credential;

import dev.lanyard.authentication.Principals;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.web.bind.support.WebDataBinderFactory;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.method.support.HandlerMethodArgumentResolver;
import org.springframework.web.method.support.HandlerMethodArgumentResolverComposite;
import org.springframework.web.method.support.ModelAndViewContainer;

/** Gives handlers that were written for Spring Security the type that they ask for, such as {@code Jwt} or {@code OidcUser}. */
record PrincipalArgumentResolver(SecurityContextHolderStrategy contexts, HandlerMethodArgumentResolverComposite others)
        implements HandlerMethodArgumentResolver {

    @Override
    public boolean supportsParameter(MethodParameter parameter) {
        MergedAnnotation<AuthenticationPrincipal> annotation =
                MergedAnnotations.from(parameter.getParameterAnnotations()).get(AuthenticationPrincipal.class);
        Class<?> type = parameter.getParameterType();
        if (annotation.isPresent()) {
            return annotation.getString("expression").isEmpty() && Principals.offers(type);
        }
        return Principals.offers(type)
                && Authentication.class.isAssignableFrom(type)
                && !parameter.hasParameterAnnotations();
    }

    @Override
    public @Nullable Object resolveArgument(
            MethodParameter parameter,
            @Nullable ModelAndViewContainer container,
            NativeWebRequest request,
            @Nullable WebDataBinderFactory binders)
            throws Exception {
        Object view = Principals.as(contexts.getContext().getAuthentication(), parameter.getParameterType());
        return view == null && others.supportsParameter(parameter)
                ? others.resolveArgument(parameter, container, request, binders)
                : view;
    }
}
