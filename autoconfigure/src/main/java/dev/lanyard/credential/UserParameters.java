package dev.lanyard.credential;

import static java.util.Objects.requireNonNull;

import dev.lanyard.AuthInfo;
import dev.lanyard.SecondCredential;
import dev.lanyard.authentication.Principals;
import dev.lanyard.authentication.UserAuthentication;
import java.lang.annotation.Annotation;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.context.expression.BeanFactoryResolver;
import org.springframework.core.MethodParameter;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.expression.EvaluationException;
import org.springframework.expression.spel.standard.SpelExpressionParser;
import org.springframework.expression.spel.support.StandardEvaluationContext;
import org.springframework.security.authentication.AuthenticationCredentialsNotFoundException;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.annotation.AnnotationTemplateExpressionDefaults;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.security.core.annotation.CurrentSecurityContext;
import org.springframework.security.core.annotation.SecurityAnnotationScanners;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.util.ClassUtils;

/** The parameters that stand for the caller, in handlers that Spring MVC does not call. */
public final class UserParameters {
    private static final SpelExpressionParser PARSER = new SpelExpressionParser();

    private UserParameters() {}

    /** {@code AuthInfo} or {@code Optional<AuthInfo>}. */
    public static boolean isUser(MethodParameter parameter) {
        return parameter.nestedIfOptional().getNestedParameterType() == AuthInfo.class;
    }

    /** Throws Spring Security's exception where the parameter needs a user and there is none. */
    public static @Nullable Object user(MethodParameter parameter, @Nullable Authentication caller) {
        // Only a request carries a second credential, and the user must never stand in for one.
        AuthInfo user =
                parameter.hasParameterAnnotation(SecondCredential.class) ? null : UserAuthentication.userOf(caller);
        if (user == null && !parameter.isOptional()) {
            throw noUser();
        }
        return parameter.getParameterType() == Optional.class ? Optional.ofNullable(user) : user;
    }

    /**
     * {@code @AuthenticationPrincipal} or {@code @CurrentSecurityContext}, in any form and on any type. A parameter that
     * no resolver claims is filled from the client's payload.
     */
    public static boolean isPrincipal(MethodParameter parameter) {
        return find(parameter, AuthenticationPrincipal.class, null) != null || isContext(parameter);
    }

    public static boolean isContext(MethodParameter parameter) {
        return find(parameter, CurrentSecurityContext.class, null) != null;
    }

    /** A plain {@code @AuthenticationPrincipal} on a type in which Lanyard can show its users, such as {@code Jwt}. */
    public static boolean isView(MethodParameter parameter) {
        AuthenticationPrincipal annotation = find(parameter, AuthenticationPrincipal.class, null);
        Class<?> type = parameter.getParameterType();
        return annotation != null
                && annotation.expression().isEmpty()
                && (type == AuthInfo.class || Principals.offers(type));
    }

    /** As with Spring's own resolvers, a value of another type gives null, and so does an anonymous caller's view. */
    public static @Nullable Object principal(
            MethodParameter parameter, @Nullable Authentication caller, BeanFactory beans) {
        if (caller == null && !parameter.isOptional()) {
            throw noUser();
        }
        Object value = caller == null ? null : annotated(parameter, caller, beans);
        return parameter.getParameterType() == Optional.class && !(value instanceof Optional)
                ? Optional.ofNullable(value)
                : value;
    }

    private static @Nullable Object annotated(MethodParameter parameter, Authentication caller, BeanFactory beans) {
        AnnotationTemplateExpressionDefaults templates = beans.getBeanProvider(
                        AnnotationTemplateExpressionDefaults.class)
                .getIfUnique(AnnotationTemplateExpressionDefaults::new);
        CurrentSecurityContext context = find(parameter, CurrentSecurityContext.class, templates);
        if (context != null) {
            Object value = evaluate(context.expression(), new SecurityContextImpl(caller), caller, beans);
            return fitting(value, parameter, context.errorOnInvalidType());
        }
        AuthenticationPrincipal principal = requireNonNull(find(parameter, AuthenticationPrincipal.class, templates));
        Object value = evaluate(principal.expression(), caller.getPrincipal(), caller, beans);
        Class<?> type = parameter.nestedIfOptional().getNestedParameterType();
        if (principal.expression().isEmpty() && !type.isInstance(value)) {
            Object view = type == AuthInfo.class ? UserAuthentication.userOf(caller) : Principals.as(caller, type);
            value = view == null ? value : view;
        }
        return fitting(value, parameter, principal.errorOnInvalidType());
    }

    private static @Nullable Object evaluate(
            String expression, @Nullable Object root, Authentication caller, BeanFactory beans) {
        if (expression.isEmpty()) {
            return root;
        }
        StandardEvaluationContext context = new StandardEvaluationContext(root);
        context.setBeanResolver(new BeanFactoryResolver(beans));
        try {
            return PARSER.parseExpression(expression).getValue(context);
        } catch (EvaluationException failure) {
            // An anonymous principal is a mere string, which has none of a user's properties.
            throw UserAuthentication.isUser(caller) ? failure : noUser();
        }
    }

    private static @Nullable Object fitting(@Nullable Object value, MethodParameter parameter, boolean mustFit) {
        Class<?> type = parameter.nestedIfOptional().getNestedParameterType();
        if (value == null
                || ClassUtils.isAssignableValue(type, value)
                || parameter.getParameterType().isInstance(value)) {
            return value;
        } else if (mustFit) {
            throw new ClassCastException(value.getClass().getName() + " is not assignable to " + type.getName());
        }
        return null;
    }

    private static <A extends Annotation> @Nullable A find(
            MethodParameter parameter, Class<A> type, @Nullable AnnotationTemplateExpressionDefaults templates) {
        A scanned = (templates == null
                        ? SecurityAnnotationScanners.requireUnique(type)
                        : SecurityAnnotationScanners.requireUnique(type, templates))
                .scan(parameter.getParameter());
        return scanned != null
                ? scanned
                : MergedAnnotations.from(parameter.getParameterAnnotations())
                        .get(type)
                        .synthesize(MergedAnnotation::isPresent)
                        .orElse(null);
    }

    public static AuthenticationCredentialsNotFoundException noUser() {
        return new AuthenticationCredentialsNotFoundException("This call needs a user");
    }
}
