package dev.lanyard.methodsecurity;

import static java.util.Objects.requireNonNull;

import dev.lanyard.AuthRequired;
import dev.lanyard.LoginRedirect;
import dev.lanyard.RequirePermission;
import dev.lanyard.StepUp;
import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.handler.SecurityAnnotations;
import dev.lanyard.route.RouteAnnotations;
import dev.lanyard.route.RouteRule;
import dev.lanyard.route.StepUpDemand;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.security.access.annotation.Secured;
import org.springframework.util.ConcurrentReferenceHashMap;
import org.springframework.util.ReflectionUtils;

/**
 * What the annotations that Lanyard enforces ask of whoever calls a bean's method.
 *
 * @param needsUser never for a route, whose policy is enforced on the request
 * @param stepUp likewise
 */
public record MethodRule(
        boolean needsUser,
        @Nullable StepUpDemand stepUp,
        List<RequirePermission> permissions,
        boolean secured,
        boolean jsr250) {

    private static final MethodRule NONE = new MethodRule(false, null, List.of(), false, false);
    private static final Map<HandlerTarget, MethodRule> KNOWN = new ConcurrentReferenceHashMap<>();

    public static MethodRule of(HandlerTarget target) {
        return SecurityAnnotations.occurIn(target.type())
                ? requireNonNull(KNOWN.computeIfAbsent(target, MethodRule::read))
                : NONE;
    }

    /** For the functional routes that a {@code @Bean} method returns. */
    public static MethodRule ofRoutes(HandlerTarget factory) {
        if (!SecurityAnnotations.occurIn(factory.type())) {
            return NONE;
        }
        Predicate<String> applies = name -> factory.elements().stream()
                .anyMatch(element -> annotationsOf(element).isPresent(name));
        RouteRule declared = RouteAnnotations.read(factory);
        return new MethodRule(
                declared.declaresUser(),
                declared.stepUp(),
                permissionsOf(factory),
                applies.test(Secured.class.getName()),
                SecurityAnnotations.JSR_250.stream().anyMatch(applies));
    }

    private static List<RequirePermission> permissionsOf(HandlerTarget target) {
        return target.elements().stream()
                .flatMap(element -> annotationsOf(element).stream(RequirePermission.class))
                .map(MergedAnnotation::synthesize)
                .toList();
    }

    private static MethodRule read(HandlerTarget target) {
        Method method = target.implementation();
        if (method == null || ReflectionUtils.isObjectMethod(method) || EntryPoints.isBeanFactory(method)) {
            return NONE;
        }
        Class<?> type = target.type();
        MergedAnnotations own = annotationsOf(method);
        MergedAnnotations inherited = annotationsOf(type);

        boolean covered = EntryPoints.isCoveredByClass(method, type);
        boolean isRoute = EntryPoints.isOnlyARoute(target);
        Predicate<String> applies = name -> own.isPresent(name)
                || (inherited.isPresent(name)
                        && (covered || isRoute)
                        && !(SecurityAnnotations.JSR_250.contains(name)
                                && own.isPresent("jakarta.annotation.security.PermitAll")));
        boolean needsUser = !isRoute
                && (covered
                        || Stream.of(AuthRequired.class, LoginRedirect.class, StepUp.class)
                                .anyMatch(own::isPresent))
                && RouteAnnotations.read(target).declaresUser();
        return new MethodRule(
                needsUser,
                needsUser ? RouteAnnotations.read(target).stepUp() : null,
                permissionsOf(target),
                applies.test(Secured.class.getName()),
                SecurityAnnotations.JSR_250.stream().anyMatch(applies));
    }

    private static MergedAnnotations annotationsOf(AnnotatedElement element) {
        return MergedAnnotations.from(element, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY);
    }

    public boolean isEmpty() {
        return equals(NONE);
    }
}
