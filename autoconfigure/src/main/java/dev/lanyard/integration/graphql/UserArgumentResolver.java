package dev.lanyard.integration.graphql;

import dev.lanyard.AuthInfo;
import dev.lanyard.credential.UserParameters;
import graphql.schema.DataFetchingEnvironment;
import java.lang.reflect.Parameter;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.graphql.data.method.HandlerMethodArgumentResolver;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/** Gives {@code AuthInfo} parameters the caller, except in the fields of an object that is itself an {@code AuthInfo}. */
record UserArgumentResolver(SecurityContextHolderStrategy contexts) implements HandlerMethodArgumentResolver {
    @Override
    public boolean supportsParameter(MethodParameter parameter) {
        return UserParameters.isUser(parameter) && !(mayBeSource(parameter) && lacksTypeName(parameter));
    }

    @Override
    public @Nullable Object resolveArgument(MethodParameter parameter, DataFetchingEnvironment environment) {
        Object source = environment.getSource();
        return source instanceof AuthInfo && mayBeSource(parameter)
                ? source
                : UserParameters.user(parameter, contexts.getContext().getAuthentication());
    }

    /** The first plain {@code AuthInfo} of a method that has no other parameter for the source. */
    private static boolean mayBeSource(MethodParameter parameter) {
        Parameter[] all = parameter.getExecutable().getParameters();
        return parameter.getParameterType() == AuthInfo.class
                && IntStream.range(0, parameter.getParameterIndex()).noneMatch(i -> isPlainUser(all[i]))
                && Stream.of(all).noneMatch(UserArgumentResolver::isApplicationObject);
    }

    private static boolean isPlainUser(Parameter other) {
        return other.getType() == AuthInfo.class && other.getAnnotations().length == 0;
    }

    private static boolean isApplicationObject(Parameter other) {
        return other.getAnnotations().length == 0
                && other.getType() != AuthInfo.class
                && !other.getType()
                        .getName()
                        .matches("(java|kotlin|graphql|org\\.dataloader|org\\.springframework)\\..*");
    }

    /** Spring then names the type after the source parameter, which it must be left to find. */
    private static boolean lacksTypeName(MethodParameter parameter) {
        SchemaMapping own = AnnotatedElementUtils.findMergedAnnotation(parameter.getExecutable(), SchemaMapping.class);
        SchemaMapping shared =
                AnnotatedElementUtils.findMergedAnnotation(parameter.getContainingClass(), SchemaMapping.class);
        return own != null
                && own.typeName().isEmpty()
                && (shared == null || shared.typeName().isEmpty());
    }
}
