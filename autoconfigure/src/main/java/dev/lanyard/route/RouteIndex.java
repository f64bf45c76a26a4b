package dev.lanyard.route;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.PathContainer;
import org.springframework.util.StringUtils;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.function.support.RouterFunctionMapping;
import org.springframework.web.servlet.mvc.condition.PathPatternsRequestCondition;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.RequestMappingInfoHandlerMapping;
import org.springframework.web.util.pattern.PathPattern;

/**
 * Knows most requests' policy without MVC's second look-up, whose cost grows with the number of routes. It answers only
 * where every handler that MVC could pick agrees.
 */
final class RouteIndex {

    private static final Set<String> PLAIN_METHODS = Set.of("GET", "POST", "PUT", "PATCH", "DELETE");
    private static final String WILDCARD = "*";

    private final Node root = new Node();
    // What matches each path that a route spells out. Most requests are for one of those.
    private final Map<String, List<Route>> byLiteralPath = new HashMap<>();
    private boolean usable = true;
    // Whether a mapping that we cannot see into is asked before the annotated handlers.
    private boolean preceded;

    RouteIndex(List<HandlerMapping> mappings, RouteAnnotations annotations) {
        boolean sawOther = false;
        for (HandlerMapping mapping : mappings) {
            if (mapping instanceof RequestMappingInfoHandlerMapping methods
                    && !methods.getHandlerMethods().isEmpty()) {
                preceded |= sawOther;
                methods.getHandlerMethods().forEach((info, method) -> add(info, annotations.of(method)));
            } else if (!(mapping instanceof RouterFunctionMapping functions) || functions.getRouterFunction() != null) {
                sawOther |= !(mapping instanceof RequestMappingInfoHandlerMapping);
            }
        }
        byLiteralPath.replaceAll((path, unknown) -> matching(PathContainer.parsePath(path)));
    }

    private void add(RequestMappingInfo info, RouteRule rule) {
        PathPatternsRequestCondition paths = info.getPathPatternsCondition();
        if (paths == null) {
            usable = false;
            return;
        }
        boolean certain = info.getParamsCondition().isEmpty()
                && info.getHeadersCondition().isEmpty()
                && info.getConsumesCondition().isEmpty()
                && info.getProducesCondition().isEmpty()
                && info.getVersionCondition().getVersion() == null
                && info.getCustomCondition() == null;
        Set<String> methods =
                info.getMethodsCondition().getMethods().stream().map(Enum::name).collect(Collectors.toSet());
        for (PathPattern pattern : paths.getPatterns()) {
            Node node = root;
            for (String segment : StringUtils.tokenizeToStringArray(pattern.getPatternString(), "/", false, true)) {
                if (segment.contains("**") || segment.contains("{*") || segment.contains(":")) {
                    break;
                }
                node = node.children.computeIfAbsent(
                        segment.matches(".*[*?{].*") ? WILDCARD : fold(segment), key -> new Node());
            }
            node.routes.add(new Route(pattern, methods, certain, rule));
            // With an escape or a parameter, it might not parse.
            if (pattern.getPatternString().matches("[^*?{%;]*")) {
                byLiteralPath.put(pattern.getPatternString(), List.of());
            }
        }
    }

    /** The rule of whichever handler MVC will pick; null when only MVC can tell. */
    @Nullable
    RouteRule find(String method, PathContainer path, RouteRule fallback) {
        if (!usable || !PLAIN_METHODS.contains(method)) {
            return null;
        }
        List<Route> known = byLiteralPath.get(path.value());
        RouteRule agreed = null;
        boolean certain = false;
        for (Route route : known != null ? known : matching(path)) {
            if (route.methods().isEmpty() || route.methods().contains(method)) {
                RouteRule rule = route.rule().orElse(fallback);
                if (agreed != null && !agreed.equals(rule)) {
                    return null;
                }
                agreed = rule;
                certain |= route.certain();
            }
        }
        // If none of them is picked after all, the fallback applies.
        return (certain && !preceded) || fallback.equals(agreed) ? agreed : null;
    }

    private List<Route> matching(PathContainer path) {
        List<Route> routes = new ArrayList<>(2);
        collect(root, path.elements(), 0, routes);
        routes.removeIf(route -> !route.pattern().matches(path));
        return routes;
    }

    private static void collect(Node node, List<PathContainer.Element> elements, int from, List<Route> candidates) {
        // addAll would make two arrays for each node.
        for (int i = 0; i < node.routes.size(); i++) {
            candidates.add(node.routes.get(i));
        }
        int next = from;
        while (next < elements.size() && !(elements.get(next) instanceof PathContainer.PathSegment)) {
            next++;
        }
        if (next < elements.size()) {
            Node literal = node.children.get(fold(((PathContainer.PathSegment) elements.get(next)).valueToMatch()));
            if (literal != null) {
                collect(literal, elements, next + 1, candidates);
            }
        }
        // Also at the end of the path: a final * matches an empty segment.
        Node wildcard = node.children.get(WILDCARD);
        if (wildcard != null) {
            collect(wildcard, elements, next + 1, candidates);
        }
    }

    // Patterns may be case-insensitive; the pattern itself has the last word. The slash keeps a literal apart from
    // WILDCARD.
    private static String fold(String segment) {
        return segment.equals(WILDCARD) ? "/" : segment.toLowerCase(Locale.ROOT);
    }

    private record Route(PathPattern pattern, Set<String> methods, boolean certain, RouteRule rule) {}

    private static final class Node {
        private final Map<String, Node> children = new HashMap<>();
        private final List<Route> routes = new ArrayList<>();
    }
}
