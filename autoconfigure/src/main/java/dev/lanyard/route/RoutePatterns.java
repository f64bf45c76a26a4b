package dev.lanyard.route;

import dev.lanyard.handler.Destination;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.PathContainer;
import org.springframework.web.util.pattern.PathPattern;

/** The access of routes without an annotation: by exemption, by the most specific pattern, else the default. */
public final class RoutePatterns {

    private static final RouteRule REQUIRED = RouteRule.of(Access.REQUIRED, RouteRule.Basis.DEFAULT);
    private static final RouteRule EXEMPT = RouteRule.of(Access.EXEMPT, RouteRule.Basis.EXEMPTION);

    private final List<Entry> listed = new ArrayList<>();
    private final Server main;
    private final Server management;
    private final RouteRule fallback;

    public RoutePatterns(
            List<String> excepted,
            List<String> optional,
            List<String> login,
            List<ExemptRoutes> exemptions,
            boolean authenticateAll) {
        // From the strictest, which then wins a tie.
        list(login, Access.LOGIN_REDIRECT, "lanyard.login-routes");
        list(optional, Access.OPTIONAL, "lanyard.optional-routes");
        list(excepted, Access.EXCEPTED, "lanyard.except-routes");
        this.main = inOrder(exemptions, ExemptRoutes::main, ExemptRoutes::guarded);
        this.management = inOrder(exemptions, ExemptRoutes::management, ExemptRoutes::guardedManagement);
        this.fallback = authenticateAll ? REQUIRED : RouteRule.of(Access.OPTIONAL, RouteRule.Basis.DEFAULT);
    }

    private void list(List<String> routes, Access access, String setting) {
        routes.forEach(text -> listed.add(new Entry(
                RoutePattern.parse(text, access.needsUser(), setting),
                RouteRule.of(access, RouteRule.Basis.PATTERN),
                null)));
    }

    private Server inOrder(
            List<ExemptRoutes> exemptions,
            Function<ExemptRoutes, List<String>> exempt,
            Function<ExemptRoutes, List<String>> guarded) {
        // Listed ones first, so that the stable sort lets them win a tie.
        List<Entry> entries = new ArrayList<>(listed);
        List<Root> roots = new ArrayList<>();
        for (ExemptRoutes routes : exemptions) {
            exempt.apply(routes)
                    .forEach(text -> entries.add(
                            new Entry(RoutePattern.parse(text, false, "An exempt path"), EXEMPT, routes.intended())));
            guarded.apply(routes)
                    .forEach(root -> roots.add(
                            new Root(root, RoutePattern.parse(root + "/**", true, "A guarded path"), routes.roles())));
        }
        roots.forEach(root -> entries.add(new Entry(root.below(), REQUIRED, null)));
        entries.sort(Comparator.comparing((Entry entry) -> roots.stream().noneMatch(root -> root.isNamedBy(entry)))
                .thenComparing(entry -> entry.route().pattern(), PathPattern.SPECIFICITY_COMPARATOR)
                .thenComparing(entry -> entry.route().method() == null));
        return new Server(
                entries, roots.stream().filter(root -> !root.roles().isEmpty()).toList());
    }

    /** The destination is asked for only at an exempt path. */
    RouteRule of(String method, PathContainer path, boolean mainServer, Supplier<Destination> destination) {
        for (Entry entry : (mainServer ? main : management).entries()) {
            if (entry.route().matches(method, path)
                    && (entry.only() == null || entry.only().test(destination.get()))) {
                return entry.rule();
            }
        }
        return mainServer ? fallback : REQUIRED;
    }

    /** Whether a pattern that says more than "everything" matches. */
    boolean names(String method, PathContainer path) {
        return main.entries().stream()
                .anyMatch(entry -> entry.only() == null
                        && !entry.route().path().matches("/(\\*\\*|\\{\\*\\w+})")
                        && entry.route().matches(method, path));
    }

    boolean hasLoginRoutes() {
        return !listed.isEmpty() && listed.get(0).rule().access() == Access.LOGIN_REDIRECT;
    }

    boolean hasRoles() {
        return !main.restricted().isEmpty() || !management.restricted().isEmpty();
    }

    /** Adds the roles of a guarded root to whatever needs a user below it. */
    RouteRule withRoles(RouteRule rule, PathContainer path, boolean mainServer) {
        for (Root root : (mainServer ? main : management).restricted()) {
            if (rule.effectiveAccess().needsUser() && root.below().pattern().matches(path)) {
                return rule.withRoles(root.roles());
            }
        }
        return rule;
    }

    /** The patterns of the settings that apply to a method. */
    public List<String> listedFor(String method) {
        return listed.stream()
                .map(Entry::route)
                .filter(route -> route.covers(method))
                .map(RoutePattern::path)
                .toList();
    }

    private record Server(List<Entry> entries, List<Root> restricted) {}

    private record Entry(
            RoutePattern route, RouteRule rule, @Nullable Predicate<Destination> only) {}

    private record Root(String path, RoutePattern below, Set<String> roles) {

        /** With roles, a listed pattern opens only what it names: a wildcard would leave them without effect. */
        boolean isNamedBy(Entry entry) {
            String pattern = entry.route().path() + "/";
            boolean opens = entry.rule().basis() == RouteRule.Basis.PATTERN
                    && entry.rule().isOpened();
            return pattern.startsWith(path + "/")
                    && !(opens
                            && !roles.isEmpty()
                            && pattern.substring(path.length()).matches("/[^/]*[*?{].*"));
        }
    }
}
