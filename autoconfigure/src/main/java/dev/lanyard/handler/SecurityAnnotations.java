package dev.lanyard.handler;

import static java.util.Objects.requireNonNull;

import dev.lanyard.AuthExcepted;
import dev.lanyard.AuthOptional;
import dev.lanyard.AuthRequired;
import dev.lanyard.LoginRedirect;
import dev.lanyard.RateLimit;
import dev.lanyard.RequirePermission;
import dev.lanyard.SecondCredential;
import dev.lanyard.StepUp;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.security.access.annotation.Secured;
import org.springframework.security.access.prepost.PostAuthorize;
import org.springframework.security.access.prepost.PostFilter;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.access.prepost.PreFilter;
import org.springframework.util.ClassUtils;
import org.springframework.util.ConcurrentReferenceHashMap;
import org.springframework.util.ReflectionUtils;

/** Tells quickly whether a class has any security annotation, so that start-up looks closely at few of them. */
public final class SecurityAnnotations {

    /** By name, since an application need not have them. */
    public static final List<String> JSR_250 =
            List.of("jakarta.annotation.security.RolesAllowed", "jakarta.annotation.security.DenyAll");

    private static final Set<String> NAMES = Stream.concat(
                    JSR_250.stream(),
                    Stream.of(
                                    AuthRequired.class,
                                    AuthOptional.class,
                                    AuthExcepted.class,
                                    LoginRedirect.class,
                                    StepUp.class,
                                    SecondCredential.class,
                                    RequirePermission.class,
                                    RateLimit.class,
                                    Secured.class,
                                    PreAuthorize.class,
                                    PostAuthorize.class,
                                    PreFilter.class,
                                    PostFilter.class)
                            .map(Class::getName))
            .collect(Collectors.toUnmodifiableSet());

    private static final Map<Class<?>, Boolean> IN_TYPES = new ConcurrentReferenceHashMap<>();
    private static final Map<Class<?>, Boolean> IN_ANNOTATIONS = new ConcurrentReferenceHashMap<>();

    private SecurityAnnotations() {}

    /** Every method of those beans that have any such annotation. No bean is created for this. */
    public static Stream<HandlerTarget> methodsOfBeans(ListableBeanFactory beans) {
        return Stream.of(beans.getBeanDefinitionNames())
                .flatMap(name -> Stream.ofNullable(beans.getType(name, false)))
                .map(ClassUtils::getUserClass)
                .filter(SecurityAnnotations::occurIn)
                .flatMap(type -> Stream.of(
                                ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS))
                        .map(method -> new HandlerTarget(method, type)));
    }

    /** Looks at the type, its methods and all that it inherits. */
    public static boolean occurIn(@Nullable Class<?> type) {
        if (type == null || type.getName().startsWith("java.")) {
            return false;
        }
        Boolean found = IN_TYPES.get(type);
        if (found == null) {
            found = occurOn(type)
                    || hasMarkedMethod(type)
                    || occurIn(type.getSuperclass())
                    || Stream.of(type.getInterfaces()).anyMatch(SecurityAnnotations::occurIn);
            IN_TYPES.put(type, found);
        }
        return found;
    }

    private static boolean hasMarkedMethod(Class<?> type) {
        try {
            return Stream.of(type.getDeclaredMethods()).anyMatch(SecurityAnnotations::occurOn);
        } catch (LinkageError mentionsAMissingLibrary) {
            return false;
        }
    }

    /** Looks at this element alone. */
    public static boolean occurOn(AnnotatedElement element) {
        for (Annotation annotation : element.getDeclaredAnnotations()) {
            if (requireNonNull(IN_ANNOTATIONS.computeIfAbsent(
                    annotation.annotationType(), SecurityAnnotations::isOrComposesOne))) {
                return true;
            }
        }
        return false;
    }

    private static boolean isOrComposesOne(Class<?> annotation) {
        return NAMES.contains(annotation.getName())
                || MergedAnnotations.from(annotation).stream()
                        .anyMatch(meta -> NAMES.contains(meta.getType().getName()));
    }
}
