package dev.lanyard.integration.actuator;

import dev.lanyard.checkup.Checkup;
import dev.lanyard.checkup.Finding;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.listing.Route;
import dev.lanyard.listing.RouteReport;
import dev.lanyard.route.Access;
import dev.lanyard.settings.IssuerCatalog;
import dev.lanyard.settings.LanyardProperties;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;

/** Lists the check-up's findings, each route with what is enforced on it, and each issuer with its state. */
@Endpoint(id = "lanyard")
final class LanyardEndpoint {

    private final Supplier<RouteReport> routes;
    private final Checkup checkup;
    private final IssuerCatalog issuers;
    private final LanyardProperties properties;

    LanyardEndpoint(
            Supplier<RouteReport> routes, Checkup checkup, IssuerCatalog issuers, LanyardProperties properties) {
        this.routes = routes;
        this.checkup = checkup;
        this.issuers = issuers;
        this.properties = properties;
    }

    @ReadOperation
    Map<String, Object> report() {
        Map<String, Object> second = new LinkedHashMap<>();
        properties.secondCredentials().keySet().forEach(name -> second.put(name, describe(issuers.second(name))));
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("findings", checkup.findings().stream().map(this::describe).toList());
        report.put("defaultPolicy", (properties.authenticateAll() ? Access.REQUIRED : Access.OPTIONAL).toString());
        report.put("exceptRoutes", properties.exceptRoutes());
        report.put("optionalRoutes", properties.optionalRoutes());
        report.put(
                "routes",
                routes.get().lines().stream().map(LanyardEndpoint::describe).toList());
        report.put("issuers", describe(issuers.primary()));
        TrustedIssuers users = issuers.primary();
        if (users.canChange() || users.all().size() > TrustedIssuers.MAX_SHOWN) {
            report.put(
                    "moreIssuers",
                    IssuerReport.summary(everyOf(users).skip(TrustedIssuers.MAX_SHOWN), users.trouble())
                            .details());
        }
        report.put("secondCredentials", second);
        return report;
    }

    private Map<String, Object> describe(Finding finding) {
        Map<String, Object> description = new LinkedHashMap<>();
        description.put("id", finding.id());
        description.put("where", finding.where());
        description.put("effect", finding.effect());
        description.put("fix", finding.fix());
        description.put("accepted", checkup.isAccepted(finding));
        return description;
    }

    private static Map<String, Object> describe(RouteReport.Line line) {
        RouteReport.Enforcement enforced = line.enforcement();
        Map<String, String> exceptions = new LinkedHashMap<>();
        enforced.exceptions().forEach((pattern, access) -> exceptions.put(pattern, access.toString()));
        Map<String, Object> route = new LinkedHashMap<>();
        route.put("path", line.route().path());
        route.put(
                "methods",
                line.route().methods().equals(Route.ANY_METHOD)
                        ? List.of("*")
                        : line.route().methods());
        route.put("policy", enforced.policy());
        route.put("decidedBy", enforced.decidedBy());
        route.put("exceptions", exceptions);
        route.put("permissions", enforced.demand().permissions());
        route.put("roles", enforced.rule().roles());
        route.put("stepUp", Objects.toString(enforced.rule().stepUp(), ""));
        route.put(
                "secondCredentials",
                List.copyOf(enforced.demand().secondCredentials().keySet()));
        route.put("chain", enforced.chain().name());
        route.put("handler", line.route().handler());
        return route;
    }

    private static List<Map<String, Object>> describe(TrustedIssuers issuers) {
        return everyOf(issuers)
                .limit(TrustedIssuers.MAX_SHOWN)
                .map(LanyardEndpoint::describe)
                .toList();
    }

    private static Stream<Issuer> everyOf(TrustedIssuers issuers) {
        return Stream.concat(issuers.all().stream(), issuers.lookedUp());
    }

    private static Map<String, Object> describe(Issuer issuer) {
        IssuerReport report = IssuerReport.of(issuer);
        Map<String, Object> description = new LinkedHashMap<>(report.details());
        description.put("status", report.status());
        description.put("audiences", issuer.rules().audiences());
        description.put("clientIds", issuer.rules().clientIds());
        description.put("login", issuer.login() != null);
        return description;
    }
}
