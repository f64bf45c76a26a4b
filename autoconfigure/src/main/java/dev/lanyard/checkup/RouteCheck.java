package dev.lanyard.checkup;

import dev.lanyard.LoginRedirect;
import dev.lanyard.listing.Route;
import dev.lanyard.listing.RouteReport;
import dev.lanyard.request.BrowserLogins;
import dev.lanyard.route.Access;
import dev.lanyard.route.RouteRule;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.web.method.HandlerMethod;

/** Finds routes on which something other than their declared policy happens. */
final class RouteCheck implements Check {

    private final Supplier<RouteReport> report;
    private final Set<LoginRedirect.Via> logins;

    RouteCheck(Supplier<RouteReport> report, List<BrowserLogins.Start> logins) {
        this.report = report;
        this.logins = logins.stream().map(BrowserLogins.Start::via).collect(Collectors.toSet());
    }

    @Override
    public List<Finding> run() {
        RouteReport routes = report.get();
        boolean absent = routes.chains().stream().noneMatch(RouteReport.Chain::hasLanyard);
        // Findings that differ only in their route become one.
        Map<Finding, Set<String>> places = new LinkedHashMap<>();
        List<RouteReport.Line> lines = routes.lines();
        // It may serve a management port, or match on more than a path.
        routes.chains().stream()
                .filter(chain -> !chain.hasLanyard()
                        && lines.stream()
                                .noneMatch(line -> line.enforcement().chain().equals(chain)))
                .forEach(chain -> places.computeIfAbsent(
                                withoutLanyard(chain.name(), absent), key -> new LinkedHashSet<>())
                        .add("whatever matches " + chain.matcher()));
        for (RouteReport.Line line : lines) {
            Route route = line.route();
            RouteReport.Enforcement enforced = line.enforcement();
            Stream.of(
                            enforced.chain().hasLanyard()
                                    ? contradiction(route, enforced)
                                    : withoutLanyard(route, enforced, absent),
                            missingLogin(enforced.rule()),
                            admitsNobody(route, enforced),
                            caughtByAPattern(route, enforced))
                    .filter(Objects::nonNull)
                    .forEach(finding -> places.computeIfAbsent(finding, key -> new LinkedHashSet<>())
                            .add(route.toString()));
        }
        return places.entrySet().stream()
                .map(entry -> entry.getKey().at(Finding.summarize(entry.getValue())))
                .toList();
    }

    private static @Nullable Finding withoutLanyard(Route route, RouteReport.Enforcement enforced, boolean absent) {
        boolean loses = route.builtIn() != null
                || enforced.rule().effectiveAccess().readsCredentials()
                || !enforced.demand().secondCredentials().isEmpty();
        return loses && !route.destination().isErrorController()
                ? withoutLanyard(enforced.chain().name(), absent)
                : null;
    }

    private static Finding withoutLanyard(String chain, boolean absent) {
        String cause = switch (chain) {
            case "none" -> "No filter chain takes these routes.";
            case "ignoring" -> "Spring Security is told to ignore these routes.";
            default -> "The filter chain \"" + chain + "\" takes these routes, and does not have Lanyard.";
        };
        String fix = switch (chain) {
            case "none" -> "Remove lanyard.fallback-chain=false, or widen a chain's securityMatcher.";
            case "ignoring" -> "List them in lanyard.except-routes instead of web.ignoring().";
            default -> "Add http.with(LanyardConfigurer.lanyard()) to that chain, or narrow its securityMatcher.";
        };
        return new Finding(
                "chain-without-lanyard",
                chain,
                "",
                (absent ? "No SecurityFilterChain has Lanyard in it. " : "") + cause
                        + " Lanyard reads no token or cookie there and checks no origin, and a route without an annotation does not need a user.",
                fix);
    }

    private static @Nullable Finding contradiction(Route route, RouteReport.Enforcement enforced) {
        RouteRule rule = enforced.rule();
        String chain = enforced.chain().name();
        if (enforced.chainPermitsAll()
                && rule.effectiveAccess().needsUser()
                && !route.destination().isErrorController()) {
            return new Finding(
                    "permit-all-ignored",
                    chain,
                    "",
                    "The filter chain \"" + chain
                            + "\" permits everybody here, but the route policy comes first and answers 401.",
                    "To open them, use @AuthExcepted or lanyard.except-routes. Otherwise remove the permitAll() rule.");
        }
        // A rule that names an optional route simply asks for more. On an excepted one, no token can satisfy it.
        if (enforced.chainRefusesAnonymous()
                && !enforced.chainRefusesByDefault()
                && !rule.effectiveAccess().readsCredentials()) {
            return new Finding(
                    "admits-nobody",
                    chain,
                    "",
                    "These routes read no credentials, but a rule of the filter chain \"" + chain
                            + "\" asks for a user. No token or cookie gets in.",
                    "If they are meant to be closed, make them @AuthRequired or list them as optional.");
        }
        if (enforced.chainRefusesByDefault() && rule.isOpened()) {
            return new Finding(
                    "open-route-refused",
                    chain,
                    "",
                    "These routes are open, but the last rule of the filter chain \"" + chain
                            + "\" refuses anonymous callers. Where credentials are not read, it refuses a good token too.",
                    "Put requestMatchers(LanyardConfigurer.openRoutes()).permitAll() just before anyRequest(), after your other rules, or close the routes with @AuthRequired.");
        }
        return null;
    }

    private @Nullable Finding missingLogin(RouteRule rule) {
        if (rule.access() != Access.LOGIN_REDIRECT
                || (rule.via() == LoginRedirect.Via.AUTO ? !logins.isEmpty() : logins.contains(rule.via()))) {
            return null;
        }
        boolean unifiedAuth = rule.via() == LoginRedirect.Via.UNIFIED_AUTH;
        return new Finding(
                "no-login",
                unifiedAuth ? "unified-auth" : "oauth",
                "",
                "@LoginRedirect or lanyard.login-routes has no login to send a browser to, so the browser gets 401.",
                "Set " + (unifiedAuth ? "UA_COOKIE_CLIENTID" : "OAUTH_COOKIE_CLIENT_ID") + ", or use @AuthRequired.");
    }

    private static @Nullable Finding admitsNobody(Route route, RouteReport.Enforcement enforced) {
        if (enforced.rule().effectiveAccess().readsCredentials()
                || !enforced.demand().handlerNeedsUser()) {
            return null;
        }
        return new Finding(
                "admits-nobody",
                route.path(),
                "",
                "The route reads no credentials, but " + route.handler() + " needs a user. No token or cookie gets in.",
                "Make the route @AuthRequired or @AuthOptional, or drop the handler's AuthInfo parameter or permission.");
    }

    private static @Nullable Finding caughtByAPattern(Route route, RouteReport.Enforcement enforced) {
        String pattern = route.destination().pattern();
        List<String> opening = enforced.exceptions().entrySet().stream()
                .filter(entry -> !entry.getValue().needsUser())
                .map(Map.Entry::getKey)
                .toList();
        if (opening.isEmpty()
                || route.destination().isContent()
                || pattern == null
                || !pattern.matches("/[{*].*")
                || !(route.destination().handler() instanceof HandlerMethod)) {
            return null;
        }
        return new Finding(
                "pattern-opens-handler",
                route.path(),
                "",
                route.handler() + " also catches "
                        + String.join(", ", opening)
                        + " from lanyard.except-routes or lanyard.optional-routes, and runs there for anonymous callers.",
                "Put @AuthRequired on the handler, or narrow its mapping.");
    }
}
