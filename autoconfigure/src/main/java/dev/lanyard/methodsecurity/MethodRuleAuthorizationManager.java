package dev.lanyard.methodsecurity;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.lanyard.AuthInfo;
import dev.lanyard.Permissions;
import dev.lanyard.RequirePermission;
import dev.lanyard.authentication.TokenValidator;
import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.error.Refusal;
import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.route.StepUpDemand;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.security.authorization.AuthorizationDecision;
import org.springframework.security.authorization.AuthorizationManager;
import org.springframework.security.authorization.AuthorizationResult;
import org.springframework.security.core.Authentication;
import org.springframework.util.ClassUtils;

/** Decides on a call by its {@link MethodRule}, as a step of Spring Security's method security. */
public final class MethodRuleAuthorizationManager implements AuthorizationManager<MethodInvocation> {

    private static final AuthorizationResult GRANTED = new AuthorizationDecision(true);

    private final Supplier<Permissions> permissions;
    private final Supplier<RoleAnnotations> roles;
    private final Supplier<TokenValidator> times;

    /** Suppliers, since an advisor exists before the application's beans may. */
    MethodRuleAuthorizationManager(
            Supplier<Permissions> permissions, Supplier<RoleAnnotations> roles, Supplier<TokenValidator> times) {
        this.times = times;
        this.permissions = permissions;
        this.roles = roles;
    }

    @Override
    public AuthorizationResult authorize(
            Supplier<? extends @Nullable Authentication> authentication, MethodInvocation call) {
        Object bean = call.getThis();
        MethodRule rule = MethodRule.of(new HandlerTarget(
                call.getMethod(), bean == null ? call.getMethod().getDeclaringClass() : ClassUtils.getUserClass(bean)));
        return requireNonNullElse(denial(rule, authentication, call), GRANTED);
    }

    /** Null when the caller is all that the rule asks for. */
    @Nullable
    AuthorizationResult denial(
            MethodRule rule, Supplier<? extends @Nullable Authentication> authentication, MethodInvocation call) {
        if (rule.needsUser() && !UserAuthentication.isUser(authentication.get())) {
            return new Missing("a user");
        }
        Refusal unmet = rule.stepUp() == null
                ? null
                : rule.stepUp().shortfallOf(requireNonNull(authentication.get()), times.get());
        if (unmet != null) {
            return new StepUpDemand.Unmet(unmet);
        }
        for (RequirePermission required : rule.permissions()) {
            if (!holds(required, UserAuthentication.userOf(authentication.get()))) {
                return new Missing(required.match() + " of " + List.of(required.value()));
            }
        }
        return rule.secured() || rule.jsr250() ? roles.get().denial(rule, authentication, call) : null;
    }

    private boolean holds(RequirePermission required, @Nullable AuthInfo user) {
        if (user == null || required.value().length == 0) {
            return false;
        }
        Stream<String> names = Stream.of(required.value());
        Predicate<String> held = name -> permissions.get().has(user, name);
        return required.match() == RequirePermission.Match.ANY ? names.anyMatch(held) : names.allMatch(held);
    }

    /** What a refused caller lacks. */
    public record Missing(String needed) implements AuthorizationResult {

        @Override
        public boolean isGranted() {
            return false;
        }
    }
}
