package dev.lanyard.route;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.LoginRedirect;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;

/**
 * A route's policy.
 *
 * @param access null in what a handler declares, when it leaves that to the patterns and the default
 * @param via the login for {@link Access#LOGIN_REDIRECT}
 * @param secondCredentials the names of those that it needs
 * @param basis what decided the access
 * @param roles one of which its user needs, unless there are none
 * @param stepUp what it asks of that user's login, if anything
 */
public record RouteRule(
        @Nullable Access access,
        LoginRedirect.Via via,
        Set<String> secondCredentials,
        Basis basis,
        Set<String> roles,
        @Nullable StepUpDemand stepUp) {

    public static final RouteRule UNDECLARED = new RouteRule(null, LoginRedirect.Via.AUTO, Set.of(), Basis.DEFAULT);

    public RouteRule(@Nullable Access access, LoginRedirect.Via via, Set<String> secondCredentials, Basis basis) {
        this(access, via, secondCredentials, basis, Set.of(), null);
    }

    public static RouteRule of(Access access, Basis basis) {
        return new RouteRule(access, LoginRedirect.Via.AUTO, Set.of(), basis);
    }

    /** This rule, with the other's access if it has none of its own. */
    public RouteRule orElse(RouteRule fallback) {
        if (access != null) {
            return this;
        }
        return secondCredentials.isEmpty()
                ? fallback
                : new RouteRule(fallback.access, via, secondCredentials, fallback.basis);
    }

    RouteRule withRoles(Set<String> needed) {
        return new RouteRule(access, via, secondCredentials, basis, needed, stepUp);
    }

    /** For code that Spring MVC does not call itself, where an annotation can close a route but not open one. */
    RouteRule withoutOpening() {
        return access == null || access.needsUser() ? this : new RouteRule(null, via, secondCredentials, Basis.DEFAULT);
    }

    /** Why a user is not enough here; null if they are. */
    public @Nullable Refusal shortfallOf(Authentication user) {
        if (!roles.isEmpty()
                && user.getAuthorities().stream()
                        .noneMatch(held ->
                                roles.stream().anyMatch(role -> ("ROLE_" + role).equals(held.getAuthority())))) {
            return new Refusal(Reason.ACCESS_DENIED).comparing("a role in " + roles, user.getAuthorities());
        }
        return null;
    }

    /** In doubt a route is required. */
    public Access effectiveAccess() {
        return requireNonNullElse(access, Access.REQUIRED);
    }

    /** Whether the handler sees a user who is known. An error page does, though it reads no credentials itself. */
    public boolean showsUser() {
        return effectiveAccess().readsCredentials() || basis == Basis.DISPATCH;
    }

    /** Whether an annotation asks for a user. */
    public boolean declaresUser() {
        return access != null && access.needsUser() && basis == Basis.ANNOTATION;
    }

    /** Whether something other than the default lets anonymous callers in. */
    public boolean isOpened() {
        return basis != Basis.DEFAULT && !effectiveAccess().needsUser();
    }

    /** What can decide a route's access. */
    public enum Basis {
        ANNOTATION,
        PATTERN,
        EXEMPTION,
        /** {@code lanyard.except-static-files}. */
        STATIC_FILE,
        /** The request was passed on to a view, a static file or an error page. */
        DISPATCH,
        DEFAULT;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }
}
