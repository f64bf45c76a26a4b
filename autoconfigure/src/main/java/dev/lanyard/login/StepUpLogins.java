package dev.lanyard.login;

import dev.lanyard.AuthInfo;
import dev.lanyard.StepUp;
import dev.lanyard.authentication.TokenValidator;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.handler.SecurityAnnotations;
import dev.lanyard.route.RouteAnnotations;
import dev.lanyard.route.RoutePolicy;
import dev.lanyard.route.StepUpDemand;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.core.annotation.AnnotatedElementUtils;

/** Asks a provider for a step-up, and holds it to that at the callback. One that ignored it would otherwise cause a loop. */
final class StepUpLogins {

    private final Supplier<Set<List<String>>> declared;
    private final Supplier<RoutePolicy> routes;
    private final TokenValidator times;

    StepUpLogins(ListableBeanFactory beans, TokenValidator times) {
        this.times = times;
        this.routes = Deferred.of(() -> beans.getBean(RoutePolicy.class));
        this.declared = Deferred.of(() -> SecurityAnnotations.methodsOfBeans(beans)
                .filter(target -> target.elements().stream()
                        .anyMatch(element -> AnnotatedElementUtils.hasAnnotation(element, StepUp.class)))
                .flatMap(target ->
                        Stream.ofNullable(RouteAnnotations.read(target).stepUp()))
                .map(StepUpDemand::acr)
                .collect(Collectors.toSet()));
    }

    /** The demand among a link's parameters, in the form that it keeps through the login. Empty without one. */
    static Map<String, String> askedIn(Map<String, String> parameters) {
        StepUpDemand demand =
                StepUpDemand.parse(parameters.get(StepUpDemand.ACR_VALUES), parameters.get(StepUpDemand.MAX_AGE));
        return demand == null ? Map.of() : demand.parameters();
    }

    /** The parts of a demand that take the place of the issuer's {@code login.parameters}. A link can ask only for values that the application names. */
    Map<String, String> overriding(Map<String, String> configured, PendingLogin login) {
        StepUpDemand demand = demandOf(login);
        Map<String, String> parts = new HashMap<>(demand == null ? Map.of() : demand.parameters());
        String longest = configured.getOrDefault(StepUpDemand.MAX_AGE, "");
        if (demand != null
                && demand.maxAge() != null
                && longest.matches("[0-9]{1,10}")
                && Long.parseLong(longest) < demand.maxAge()) {
            parts.remove(StepUpDemand.MAX_AGE);
        }
        if (demand != null
                && configured.containsKey(StepUpDemand.ACR_VALUES)
                && !declared.get().contains(demand.acr())
                // A servlet or a Jersey resource need not be a bean.
                && !routes.get().asksFor(demand.acr())) {
            parts.remove(StepUpDemand.ACR_VALUES);
        }
        return parts;
    }

    void check(PendingLogin login, AuthInfo user) {
        StepUpDemand demand = demandOf(login);
        Refusal shortfall = demand == null
                ? null
                : demand.shortfallOf(user.claims(), Json.millis(user.claims(), "auth_time", 0), times);
        if (shortfall != null) {
            throw shortfall.as(Reason.STEP_UP_FAILED);
        }
    }

    static @Nullable StepUpDemand demandOf(PendingLogin login) {
        return StepUpDemand.parse(login.field(StepUpDemand.ACR_VALUES), login.field(StepUpDemand.MAX_AGE));
    }
}
