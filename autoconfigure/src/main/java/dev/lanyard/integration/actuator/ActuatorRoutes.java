package dev.lanyard.integration.actuator;

import dev.lanyard.route.ExemptRoutes;
import dev.lanyard.support.Urls;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import org.springframework.boot.actuate.autoconfigure.web.server.ManagementPortType;
import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.actuate.endpoint.web.PathMappedEndpoints;
import org.springframework.boot.actuate.endpoint.web.WebServerNamespace;

/** Where Actuator really serves health. A path that it does not serve could be the application's, and stays closed. */
final class ActuatorRoutes {

    private static final EndpointId HEALTH = EndpointId.of("health");

    private ActuatorRoutes() {}

    static ExemptRoutes of(
            PathMappedEndpoints endpoints, ManagementPortType port, String servletPath, List<String> roles) {
        List<String> main = new ArrayList<>(endpoints.getAdditionalPaths(WebServerNamespace.SERVER, HEALTH));
        List<String> management = new ArrayList<>();
        List<String> guarded = new ArrayList<>();
        List<String> guardedManagement = new ArrayList<>();
        if (port == ManagementPortType.SAME) {
            roots(endpoints).forEach(root -> guarded.add(join(servletPath, root)));
            main.addAll(health(endpoints));
        } else if (port == ManagementPortType.DIFFERENT) {
            roots(endpoints).forEach(root -> guardedManagement.add(join("", root)));
            management.addAll(health(endpoints));
            management.addAll(endpoints.getAdditionalPaths(WebServerNamespace.MANAGEMENT, HEALTH));
        }
        return new ExemptRoutes(
                destination -> destination.handler() == null || destination.isFrom("org.springframework.boot."),
                reads(servletPath, main),
                reads("", management),
                guarded,
                guardedManagement,
                roles.stream().map(role -> role.replaceFirst("^ROLE_", "")).collect(Collectors.toSet()));
    }

    /** Endpoints need a user even where lanyard.authenticate-all is off. */
    private static Collection<String> roots(PathMappedEndpoints endpoints) {
        String base = Urls.withoutFinalSlash(endpoints.getBasePath());
        return base.isEmpty() ? endpoints.getAllPaths() : List.of(base);
    }

    private static String join(String prefix, String path) {
        return (prefix + "/" + path).replaceAll("/+", "/");
    }

    private static List<String> health(PathMappedEndpoints endpoints) {
        String path = endpoints.getPath(HEALTH);
        if (path == null) {
            return List.of();
        }
        String below = Urls.withoutFinalSlash(path) + "/";
        boolean shared = below.equals("/")
                || endpoints.getAllPaths().stream().anyMatch(other -> !other.equals(path) && other.startsWith(below));
        return List.of(shared ? path : below + "**");
    }

    private static List<String> reads(String prefix, List<String> paths) {
        return paths.stream().map(path -> "GET " + join(prefix, path)).toList();
    }
}
