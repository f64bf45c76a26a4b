package dev.lanyard.devtools.console;

import static java.util.Objects.requireNonNull;

import dev.lanyard.devtools.web.Html;
import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.listing.Route;
import dev.lanyard.listing.RouteReport;
import dev.lanyard.methodsecurity.MethodRule;
import dev.lanyard.ratelimit.RateLimitProperties;
import dev.lanyard.ratelimit.RouteLimit;
import dev.lanyard.route.RouteRule;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One line of the route table, in words.
 *
 * @param needs what a caller must have beyond the policy
 * @param own whether the route is the application's, and not a library's
 */
record RouteRow(
        String methods,
        String path,
        String handler,
        String policy,
        String decidedBy,
        List<String> needs,
        List<String> limits,
        List<String> exceptions,
        boolean own) {

    private static final Pattern LIBRARY = Pattern.compile(
            "(org\\.springframework\\.(?!samples)|org\\.springdoc\\.|Actuator |built-in|static files).*");

    static RouteRow of(RouteReport.Line line, RateLimitProperties global) {
        Route route = line.route();
        RouteReport.Enforcement enforced = line.enforcement();
        Stream<RouteLimit> limits = Stream.concat(
                RouteLimit.of(route.destination().handler()).stream(),
                RouteLimit.global(global, route.builtIn(), enforced.rule().effectiveAccess())
                        .filter(limit -> enforced.chain().hasLanyard())
                        .stream());
        // Without the packages and the parameters, which the table has no room for.
        String handler = route.handler().replaceFirst("\\(.*", "").replaceFirst("^([a-z_][\\w]*\\.)+", "");
        return new RouteRow(
                route.methods().equals(Route.ANY_METHOD) ? "ANY" : String.join(" ", route.methods()),
                route.path(),
                handler,
                enforced.policy(),
                decidedBy(enforced),
                needs(route, enforced),
                limits.map(RouteRow::describe).toList(),
                enforced.exceptions().entrySet().stream()
                        .map(entry -> entry.getValue() + " at " + entry.getKey())
                        .toList(),
                !LIBRARY.matcher(route.handler()).matches());
    }

    /** A bean's method, which has no path and no policy of its own. */
    static RouteRow of(HandlerTarget target, List<String> needs) {
        return new RouteRow(
                "",
                target.type().getSimpleName() + "#"
                        + requireNonNull(target.method()).getName(),
                "",
                "",
                "an annotation",
                needs,
                List.of(),
                List.of(),
                true);
    }

    private static String decidedBy(RouteReport.Enforcement enforced) {
        return switch (enforced.decidedBy()) {
            case "annotation" -> "an annotation";
            case "pattern" -> "a pattern in the settings";
            case "exemption" -> "Lanyard";
            case "static-file" -> "except-static-files";
            case "default" -> "the default";
            case "handler" -> "what the handler needs";
            case "chain" -> "the filter chain " + enforced.chain().name();
            default -> enforced.decidedBy();
        };
    }

    private static List<String> needs(Route route, RouteReport.Enforcement enforced) {
        List<String> needs = new ArrayList<>(enforced.demand().permissions());
        RouteRule rule = enforced.rule();
        if (!rule.roles().isEmpty()) {
            needs.add("role " + String.join(" or ", rule.roles()));
        }
        Stream.ofNullable(rule.stepUp()).forEach(demand -> needs.add("step-up " + demand));
        enforced.demand().secondCredentials().keySet().forEach(name -> needs.add("credential " + name));
        Object handler = route.destination().handler();
        HandlerTarget factory = route.factory();
        if (factory != null) {
            needs.addAll(MethodNeeds.rulesOf(factory, MethodRule.ofRoutes(factory)));
        } else if (handler != null) {
            HandlerTarget target = HandlerTarget.of(handler);
            needs.addAll(MethodNeeds.rulesOf(target, MethodRule.of(target)));
        }
        if (enforced.chainMayRefuseAUser()) {
            needs.add("a rule of the filter chain " + enforced.chain().name());
        }
        return needs;
    }

    private static String describe(RouteLimit limit) {
        return limit.limit().requests() + (limit.failuresOnly() ? " failures" : "") + " per "
                + Times.of(limit.limit().window()) + (limit.global() ? ", shared" : "");
    }

    /** Whether every word of a search occurs in the row. The script does the same with the same text. */
    boolean matches(String search) {
        return Stream.of(search.toLowerCase(Locale.ROOT).split("\\s+")).allMatch(text()::contains);
    }

    private String text() {
        return Stream.of(List.of(methods, path, handler, policy, decidedBy), needs, limits, exceptions)
                .flatMap(List::stream)
                .collect(Collectors.joining(" "))
                .toLowerCase(Locale.ROOT);
    }

    Html toHtml(String search) {
        return Html.of(
                """
                <tr data-text="{}"{}><td class="method">{}</td><th scope="row"><code>{}</code><small>{}</small></th>\
                <td>{}{}</td><td class="muted">{}</td><td>{}</td><td>{}</td></tr>
                """,
                text(),
                matches(search) ? null : " hidden",
                methods,
                path,
                handler,
                policy.isEmpty() ? null : Html.tag(policy, policy),
                exceptions.stream().map(exception -> Html.of("<small>{}</small>", exception)),
                decidedBy,
                needs.stream().map(need -> Html.tag("plain", need)),
                limits.stream().map(limit -> Html.of("<span class=\"limit\">{}</span>", limit)));
    }
}
