package dev.lanyard.route;

import static java.util.Objects.requireNonNull;

import dev.lanyard.AuthExcepted;
import dev.lanyard.AuthOptional;
import dev.lanyard.AuthRequired;
import dev.lanyard.LoginRedirect;
import dev.lanyard.SecondCredential;
import dev.lanyard.StepUp;
import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.handler.HandlerUnwrapper;
import dev.lanyard.handler.SecurityAnnotations;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.web.method.HandlerMethod;

/** Reads what handlers declare. The nearest annotation wins; among equally near ones, the strictest. */
public final class RouteAnnotations {

    private static final Map<Class<? extends Annotation>, Access> ACCESS = Map.of(
            AuthExcepted.class,
            Access.EXCEPTED,
            AuthOptional.class,
            Access.OPTIONAL,
            AuthRequired.class,
            Access.REQUIRED,
            StepUp.class,
            Access.REQUIRED,
            LoginRedirect.class,
            Access.LOGIN_REDIRECT);

    private final ConcurrentMap<HandlerTarget, RouteRule> known = new ConcurrentHashMap<>();
    private final List<HandlerUnwrapper> unwrappers;

    public RouteAnnotations(List<HandlerUnwrapper> unwrappers) {
        this.unwrappers = unwrappers;
    }

    RouteRule of(@Nullable Object handler) {
        if (handler == null) {
            return RouteRule.UNDECLARED;
        }
        RouteRule rule = known.computeIfAbsent(HandlerTarget.of(handler), RouteAnnotations::read);
        if (handler instanceof HandlerMethod) {
            return rule;
        }
        for (HandlerUnwrapper unwrapper : unwrappers) {
            HandlerTarget inner = unwrapper.unwrap(handler);
            if (inner != null) {
                return of(inner);
            }
        }
        return handler instanceof HandlerTarget ? rule.withoutOpening() : rule;
    }

    /** The step-ups of the handlers that have been read so far. The check-up reads all that it can list. */
    Stream<StepUpDemand> stepUps() {
        return known.values().stream().flatMap(rule -> Stream.ofNullable(rule.stepUp()));
    }

    /** What is declared for a method. For a whole object, any entry method that asks for a user closes all of it. */
    public static RouteRule read(HandlerTarget target) {
        RouteRule rule = read(target.implementation(), target);
        if (target.method() != null || rule.declaresUser() || !SecurityAnnotations.occurIn(target.type())) {
            return rule;
        }
        return target.entryMethods().stream()
                .map(RouteAnnotations::read)
                .filter(RouteRule::declaresUser)
                .findFirst()
                .map(entry -> new RouteRule(
                        entry.access(),
                        entry.via(),
                        entry.secondCredentials(),
                        entry.basis(),
                        Set.of(),
                        StepUpDemand.of(target)))
                .orElse(rule);
    }

    private static RouteRule read(@Nullable Method method, HandlerTarget target) {
        MergedAnnotation<?> nearest = null;
        Set<String> secondCredentials = new TreeSet<>();
        for (AnnotatedElement element : target.elements()) {
            MergedAnnotations annotations =
                    MergedAnnotations.from(element, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY);
            annotations.stream(SecondCredential.class)
                    .forEach(found -> secondCredentials.add(found.getString("value")));
            nearest = nearest != null ? nearest : nearest(annotations, method);
        }
        LoginRedirect.Via via = nearest != null && nearest.synthesize() instanceof LoginRedirect redirect
                ? redirect.value()
                : LoginRedirect.Via.AUTO;
        Access access = nearest == null ? null : ACCESS.get(nearest.getType());
        return new RouteRule(
                access,
                via,
                Set.copyOf(secondCredentials),
                RouteRule.Basis.ANNOTATION,
                Set.of(),
                access != null && access.needsUser() ? StepUpDemand.of(target) : null);
    }

    private static @Nullable MergedAnnotation<?> nearest(MergedAnnotations annotations, @Nullable Method method) {
        List<MergedAnnotation<Annotation>> found = annotations.stream()
                .filter(annotation -> ACCESS.containsKey(annotation.getType()) && reaches(annotation, method))
                .toList();
        return found.stream()
                .filter(annotation -> found.stream().noneMatch(other -> isNearer(other, annotation)))
                .max(Comparator.comparing(annotation -> requireNonNull(ACCESS.get(annotation.getType()))))
                .orElse(null);
    }

    /** An open interface opens its own methods, not those of a controller's other interfaces. A marker opens all. */
    private static boolean reaches(MergedAnnotation<?> annotation, @Nullable Method method) {
        if (method == null
                || requireNonNull(ACCESS.get(annotation.getType())).needsUser()
                || !(annotation.getSource() instanceof Class<?> type)
                || !type.isInterface()) {
            return true;
        }
        Method[] own = type.getMethods();
        return own.length == 0 || Stream.of(own).anyMatch(declared -> isImplementedBy(declared, method));
    }

    private static boolean isImplementedBy(Method declared, Method method) {
        return declared.getName().equals(method.getName())
                && declared.getParameterCount() == method.getParameterCount()
                && IntStream.range(0, method.getParameterCount())
                        .allMatch(i -> ResolvableType.forMethodParameter(declared, i, method.getDeclaringClass())
                                        .toClass()
                                == method.getParameterTypes()[i]);
    }

    private static boolean isNearer(MergedAnnotation<?> one, MergedAnnotation<?> other) {
        return owner(one).equals(owner(other))
                ? one.getDistance() < other.getDistance()
                : owner(other).isAssignableFrom(owner(one));
    }

    private static Class<?> owner(MergedAnnotation<?> annotation) {
        return annotation.getSource() instanceof Method method
                ? method.getDeclaringClass()
                : (Class<?>) requireNonNull(annotation.getSource());
    }
}
