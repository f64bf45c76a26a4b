package dev.lanyard.devtools.console;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.devtools.web.Html;
import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.listing.RouteReport;
import dev.lanyard.ratelimit.RateLimitProperties;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;

/** Every route, with what is really enforced on it. */
record RoutesPage(RouteReport report, RateLimitProperties limits, ListableBeanFactory beans) implements ConsolePage {

    @Override
    public String name() {
        return "routes";
    }

    @Override
    public String title() {
        return "Routes";
    }

    @Override
    public Html render(Visit visit) {
        String search = requireNonNullElse(visit.request().getParameter("q"), "");
        List<RouteReport.Line> lines = report.lines();
        List<RouteRow> rows =
                lines.stream().map(line -> RouteRow.of(line, limits)).toList();
        Set<Method> handlers = lines.stream()
                .flatMap(line -> Stream.ofNullable(line.route().destination().handler()))
                .map(handler -> HandlerTarget.of(handler).implementation())
                .collect(Collectors.toSet());
        List<RouteRow> methods = MethodNeeds.ofBeans(beans).entrySet().stream()
                .filter(entry -> !handlers.contains(entry.getKey().implementation()))
                .map(entry -> RouteRow.of(entry.getKey(), entry.getValue()))
                .toList();
        return Html.of(
                """
                <div class="top">{}
                <form role="search"><input type="search" name="q" value="{}" aria-label="Search the routes" aria-keyshortcuts="/" placeholder="Search paths, policies, permissions" autocomplete="off"></form></div>
                <div class="card scroll" tabindex="0" role="region" aria-label="Routes"><table class="routes">
                <thead><tr><th>Method</th><th>Route</th><th>Policy</th><th>Decided by</th><th>Also needs</th><th>Rate limit</th></tr></thead>
                {}{}{}
                </table></div>
                <p class="note" role="status"><span id="shown">{}</span> of {} shown</p>
                <dl class="legend">{}{}{}{}{}{}</dl>
                """,
                Parts.heading(title(), "What is really in force on each route, and what decided it."),
                search,
                group(null, rows.stream().filter(RouteRow::own).toList(), search),
                group("Methods of your beans, checked whichever route calls them", methods, search),
                group(
                        "From Lanyard and other libraries",
                        rows.stream().filter(row -> !row.own()).toList(),
                        search),
                Stream.concat(rows.stream(), methods.stream())
                        .filter(row -> row.matches(search))
                        .count(),
                rows.size() + methods.size(),
                legend("required", "401 without a user"),
                legend("login-redirect", "a browser is sent to log in"),
                legend("optional", "open, and knows a user"),
                legend("excepted", "open, and reads no credentials"),
                legend("exempt", "open without being listed"),
                legend("unenforced", "left to a filter chain without Lanyard"));
    }

    private static Html group(@Nullable String title, List<RouteRow> rows, String search) {
        return Html.of(
                "<tbody{}>{}{}</tbody>",
                rows.stream().anyMatch(row -> row.matches(search)) ? null : " hidden",
                title == null
                        ? null
                        : Html.of("<tr class=\"group\"><th colspan=\"6\" scope=\"rowgroup\">{}</th></tr>", title),
                rows.stream().map(row -> row.toHtml(search)));
    }

    private static Html legend(String policy, String meaning) {
        return Html.of("<div><dt>{}</dt><dd>{}</dd></div>", Html.tag(policy, policy), meaning);
    }
}
