package dev.lanyard.listing;

import dev.lanyard.guard.GuardFilters;
import dev.lanyard.request.RequestState;
import dev.lanyard.route.Access;
import dev.lanyard.route.BuiltInRoute;
import dev.lanyard.route.BuiltInRoutes;
import dev.lanyard.route.RoutePolicy;
import dev.lanyard.route.RouteRule;
import jakarta.servlet.Filter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.security.config.BeanIds;
import org.springframework.security.web.DefaultSecurityFilterChain;
import org.springframework.security.web.FilterChainProxy;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.util.matcher.AnyRequestMatcher;
import org.springframework.util.AntPathMatcher;

/** What is really enforced on each route, given its annotations, the patterns and the filter chain that serves it. */
public final class RouteReport {

    private static final Pattern PATH_IN_A_MATCHER = Pattern.compile("(?<=[\\[ ])/[^\\s\\],]*");
    // Boot's matcher for static resources does not name them.
    private static final List<String> COMMON_STATIC_FILES =
            List.of("/css/**", "/js/**", "/images/**", "/webjars/**", "/favicon.ico");

    private final RouteInventory inventory;
    private final RoutePolicy policy;
    private final RouteDemands demands;
    private final Map<SecurityFilterChain, Chain> chains = new LinkedHashMap<>();

    public RouteReport(RouteDemands demands, BuiltInRoutes builtIns, ConfigurableListableBeanFactory factory) {
        Map<String, SecurityFilterChain> beans = factory.getBeansOfType(SecurityFilterChain.class);
        String filter = BeanIds.SPRING_SECURITY_FILTER_CHAIN;
        // In the order in which Spring Security asks them.
        List<SecurityFilterChain> chains =
                factory.containsBean(filter) && factory.getBean(filter) instanceof FilterChainProxy proxy
                        ? proxy.getFilterChains()
                        : factory.getBeanProvider(SecurityFilterChain.class)
                                .orderedStream()
                                .toList();
        this.inventory = new RouteInventory(demands.policy().handlers(), builtIns, demands.servletPath(), factory);
        this.policy = demands.policy();
        this.demands = demands;
        chains.forEach(chain -> this.chains.put(chain, Chain.of(chain, beans)));
    }

    public Collection<Chain> chains() {
        return chains.values();
    }

    RoutePolicy policy() {
        return policy;
    }

    /** A route has a line for each group of methods, and for each part that a chain or one of its rules treats differently. */
    public List<Line> lines() {
        List<Route> routes = inventory.all();
        List<String> patterns = chains.values().stream()
                .flatMap(chain ->
                        Stream.concat(Stream.of(chain.matcher()), chain.rules().matchers()))
                .flatMap(matcher -> matcher.contains("StaticResource")
                        ? COMMON_STATIC_FILES.stream()
                        : PATH_IN_A_MATCHER.matcher(matcher).results().map(MatchResult::group))
                .distinct()
                .toList();
        List<Line> lines = new ArrayList<>();
        for (Route route : routes) {
            List<Line> whole = linesOf(route, routes);
            lines.addAll(whole);
            patterns.stream()
                    .map(pattern -> partOf(route, pattern, routes))
                    .filter(Objects::nonNull)
                    .distinct()
                    .flatMap(part -> linesOf(route.at(part), routes).stream())
                    .filter(part -> whole.stream()
                            .noneMatch(line -> line.enforcement().hasTheChainVerdictOf(part.enforcement())))
                    .forEach(lines::add);
        }
        return lines;
    }

    private List<Line> linesOf(Route route, List<Route> all) {
        List<Line> lines = new ArrayList<>();
        route.methods().stream()
                .collect(Collectors.groupingBy(
                        method -> enforcement(route, method, all), LinkedHashMap::new, Collectors.toList()))
                .forEach((enforcement, methods) -> lines.add(new Line(route.withMethods(methods), enforcement)));
        return lines;
    }

    /** The paths of a route that a pattern covers too, unless a more specific route takes them. */
    private static @Nullable String partOf(Route route, String pattern, List<Route> all) {
        String part = route.hasWildcards() ? SampleRequest.overlap(route.path(), pattern) : null;
        if (part == null || !route.servesSomethingAt(part)) {
            return null;
        }
        String path = SampleRequest.pathFor(part);
        Comparator<String> specificity = new AntPathMatcher().getPatternComparator(path);
        boolean taken = all.stream()
                .anyMatch(other -> !other.destination().isContent()
                        && other.methods().containsAll(route.methods())
                        && (route.destination().isContent() || specificity.compare(other.path(), route.path()) < 0)
                        && SampleRequest.matches(other.path(), path));
        return taken ? null : part;
    }

    private Enforcement enforcement(Route route, String method, List<Route> all) {
        String path = SampleRequest.pathFor(route.path());
        SampleRequest request =
                new SampleRequest(method, path, policy.handlers().servlets().context());
        BuiltInRoute builtIn = route.builtIn();
        RouteRule rule = builtIn != null
                ? RouteRule.of(builtIn.access(), RouteRule.Basis.EXEMPTION)
                : policy.describe(route.destination(), method, path);
        Chain chain = chainFor(request);
        RequestState.start(request, null).setRule(rule);
        Map<String, Access> exceptions = new TreeMap<>();
        for (String pattern :
                builtIn != null ? List.<String>of() : policy.patterns().listedFor(method)) {
            String shared = partOf(route.withMethods(List.of(method)), pattern, all);
            Access there = shared == null
                    ? rule.effectiveAccess()
                    : policy.describe(route.destination(), method, SampleRequest.pathFor(shared))
                            .effectiveAccess();
            if (there != rule.effectiveAccess()) {
                exceptions.put(pattern, there);
            }
        }
        // Built-in routes are answered before the chain's rules are asked.
        boolean ruled = builtIn == null || !chain.hasLanyard();
        return new Enforcement(
                rule,
                demands.of(route.destination().handler(), rule, route.factory()),
                chain,
                ruled ? chain.rules().onAnonymous(request) : ChainRules.Verdict.UNKNOWN,
                ruled && chain.rules().mayRefuseAUser(request),
                exceptions);
    }

    private Chain chainFor(SampleRequest request) {
        for (Map.Entry<SecurityFilterChain, Chain> chain : chains.entrySet()) {
            try {
                if (chain.getKey().matches(request)) {
                    return chain.getValue();
                }
            } catch (UnsupportedOperationException needsARealRequest) {
                // It may take any route. Without Lanyard, that is worth knowing.
                if (!chain.getValue().hasLanyard()) {
                    return chain.getValue();
                }
            }
        }
        return Chain.NONE;
    }

    /** A route with what is enforced on it. */
    public record Line(Route route, Enforcement enforcement) {}

    /**
     * What is enforced on a route.
     *
     * @param rule what Lanyard's route policy says
     * @param exceptions listed patterns that give some of the route's paths another policy
     */
    public record Enforcement(
            RouteRule rule,
            RouteDemands.Demand demand,
            Chain chain,
            ChainRules.Verdict verdict,
            boolean chainMayRefuseAUser,
            Map<String, Access> exceptions) {

        /** Whether a rule of the chain that names this route lets anonymous callers in. */
        public boolean chainPermitsAll() {
            return verdict == ChainRules.Verdict.PERMITS;
        }

        public boolean chainRefusesAnonymous() {
            return verdict == ChainRules.Verdict.REFUSES || chainRefusesByDefault();
        }

        /** Whether the rule that refuses is the chain's last, for all other requests. */
        public boolean chainRefusesByDefault() {
            return verdict == ChainRules.Verdict.REFUSES_THE_REST;
        }

        boolean hasTheChainVerdictOf(Enforcement other) {
            return chain.equals(other.chain)
                    && verdict == other.verdict
                    && chainMayRefuseAUser == other.chainMayRefuseAUser;
        }

        /** Whether a handler or the chain asks for a user where the route policy does not. */
        private boolean isTightened() {
            return !rule.effectiveAccess().needsUser() && (demand.access().needsUser() || chainRefusesAnonymous());
        }

        public String policy() {
            if (!chain.hasLanyard()) {
                return rule.declaresUser() || demand.handlerNeedsUser() ? Access.REQUIRED.toString() : "unenforced";
            }
            return (isTightened() ? Access.REQUIRED : rule.effectiveAccess()).toString();
        }

        public String decidedBy() {
            if (!chain.hasLanyard()) {
                return rule.declaresUser() ? "annotation" : demand.handlerNeedsUser() ? "handler" : "chain";
            }
            return !isTightened() ? rule.basis().toString() : demand.access().needsUser() ? "handler" : "chain";
        }
    }

    /** One of Spring Security's filter chains. */
    public record Chain(String name, String matcher, List<Filter> filters, ChainRules rules) {

        static final Chain NONE = new Chain(
                "none", "", List.of(), new ChainRules(new DefaultSecurityFilterChain(AnyRequestMatcher.INSTANCE)));

        static Chain of(SecurityFilterChain chain, Map<String, SecurityFilterChain> beans) {
            String name = beans.entrySet().stream()
                    .filter(bean -> bean.getValue().equals(chain))
                    .map(Map.Entry::getKey)
                    .findFirst()
                    .orElse(
                            chain.getFilters().isEmpty()
                                    ? "ignoring"
                                    : GuardFilters.areAmong(chain.getFilters()) ? "fallback" : "unnamed");
            Object matcher = chain instanceof DefaultSecurityFilterChain known ? known.getRequestMatcher() : chain;
            return new Chain(name, matcher.toString(), chain.getFilters(), new ChainRules(chain));
        }

        public boolean has(Class<? extends Filter> type) {
            return filters.stream().anyMatch(type::isInstance);
        }

        public boolean hasLanyard() {
            return GuardFilters.areAmong(filters);
        }
    }
}
