package dev.lanyard.listing;

import dev.lanyard.AuthInfo;
import dev.lanyard.RequirePermission;
import dev.lanyard.SecondCredential;
import dev.lanyard.credential.SecondCredentials;
import dev.lanyard.handler.Destination;
import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.methodsecurity.MethodRule;
import dev.lanyard.request.TokenHeader;
import dev.lanyard.route.Access;
import dev.lanyard.route.RoutePolicy;
import dev.lanyard.route.RouteRule;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.web.method.HandlerMethod;

/** What a caller must send to a route, for listings: its rule, and what its handler cannot do without. */
public record RouteDemands(RoutePolicy policy, SecondCredentials second, String servletPath) {

    /** The path is the handler's own, without the servlet's prefix. */
    public Demand of(@Nullable HandlerMethod handler, String method, String path) {
        return of(handler, policy.describe(new Destination(handler, path), method, servletPath + path), null);
    }

    Demand of(@Nullable Object handler, RouteRule rule, @Nullable HandlerTarget factory) {
        Set<String> names = new HashSet<>(rule.secondCredentials());
        MethodRule methodRule = factory != null
                ? MethodRule.ofRoutes(factory)
                : handler == null ? null : MethodRule.of(HandlerTarget.of(handler));
        boolean needsUser = methodRule != null && !methodRule.isEmpty();
        if (handler instanceof HandlerMethod method) {
            for (MethodParameter parameter : method.getMethodParameters()) {
                if (parameter.getParameterType() == AuthInfo.class && !parameter.isOptional()) {
                    SecondCredential credential = SecondCredentials.namedBy(method, parameter.getParameterIndex());
                    needsUser |= credential == null;
                    Stream.ofNullable(credential).forEach(named -> names.add(named.value()));
                }
            }
        }
        List<String> permissions = methodRule == null ? List.of() : permissionsOf(methodRule);
        Access access = rule.effectiveAccess();
        return new Demand(
                needsUser && !access.needsUser() ? Access.REQUIRED : access,
                needsUser,
                permissions,
                second.neededBy(new RouteRule(access, rule.via(), names, rule.basis())));
    }

    /** One entry for each annotation. */
    public static List<String> permissionsOf(MethodRule rule) {
        return rule.permissions().stream()
                .map(required -> String.join(
                        required.match() == RequirePermission.Match.ANY ? " or " : " and ", required.value()))
                .toList();
    }

    /**
     * What one route demands.
     *
     * @param handlerNeedsUser whether a parameter, a permission or a role of the handler's refuses anonymous callers
     * @param secondCredentials by name
     */
    public record Demand(
            Access access,
            boolean handlerNeedsUser,
            List<String> permissions,
            Map<String, TokenHeader> secondCredentials) {}
}
