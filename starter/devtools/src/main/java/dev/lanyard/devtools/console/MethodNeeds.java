package dev.lanyard.devtools.console;

import static java.util.Objects.requireNonNull;

import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.handler.SecurityAnnotations;
import dev.lanyard.listing.RouteDemands;
import dev.lanyard.methodsecurity.MethodRule;
import jakarta.annotation.security.RolesAllowed;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.security.access.annotation.Secured;
import org.springframework.security.access.prepost.PostAuthorize;
import org.springframework.security.access.prepost.PreAuthorize;

/** What the annotations of method security demand of a caller, in words. */
final class MethodNeeds {

    private MethodNeeds() {}

    /** The expressions and roles. Permissions are listed apart, since a route's may come from its bean method. */
    static List<String> rulesOf(HandlerTarget target, MethodRule rule) {
        List<String> needs = new ArrayList<>();
        nearest(target, PreAuthorize.class).ifPresent(annotation -> needs.add(annotation.value()));
        nearest(target, PostAuthorize.class).ifPresent(annotation -> needs.add("afterwards " + annotation.value()));
        nearest(target, Secured.class)
                .filter(annotation -> rule.secured())
                .ifPresent(annotation -> needs.add(String.join(" or ", annotation.value())));
        if (rule.jsr250()) {
            needs.add(nearest(target, RolesAllowed.class)
                    .map(annotation -> "role " + String.join(" or ", annotation.value()))
                    .orElse("denied to all"));
        }
        return needs;
    }

    /** The guarded methods of all beans, which nobody can tie to the routes that call them. */
    static Map<HandlerTarget, List<String>> ofBeans(ListableBeanFactory beans) {
        Map<HandlerTarget, List<String>> guarded =
                new TreeMap<>(Comparator.comparing(target -> target + " " + target.method()));
        SecurityAnnotations.methodsOfBeans(beans)
                .filter(target -> canBeProxied(requireNonNull(target.method())))
                .forEach(target -> guarded.put(target, all(target)));
        guarded.values().removeIf(List::isEmpty);
        return guarded;
    }

    private static boolean canBeProxied(Method method) {
        return (method.getModifiers() & (Modifier.PRIVATE | Modifier.STATIC | Modifier.FINAL)) == 0;
    }

    private static List<String> all(HandlerTarget target) {
        MethodRule rule = MethodRule.of(target);
        return Stream.of(
                        rule.needsUser() ? List.of("a user") : List.<String>of(),
                        RouteDemands.permissionsOf(rule),
                        Stream.ofNullable(rule.stepUp())
                                .map(demand -> "step-up " + demand)
                                .toList(),
                        rulesOf(target, rule))
                .flatMap(List::stream)
                .toList();
    }

    private static <A extends Annotation> Optional<A> nearest(HandlerTarget target, Class<A> type) {
        return target.elements().stream()
                .flatMap(element -> Stream.ofNullable(AnnotatedElementUtils.findMergedAnnotation(element, type)))
                .findFirst();
    }
}
