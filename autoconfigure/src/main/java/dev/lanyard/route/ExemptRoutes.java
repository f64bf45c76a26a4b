package dev.lanyard.route;

import dev.lanyard.handler.Destination;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * A bean that lists routes that are open unless an annotation says otherwise. The patterns lie below the context root.
 *
 * @param intended the handlers that the exemption is for. Any other handler at the same path stays closed.
 * @param management those on a separate management port
 * @param guarded roots below which a user is needed, whatever the default and any pattern that does not name the root
 * @param guardedManagement the same on the management port
 * @param roles one of which a user needs below those roots; any user will do without them
 */
public record ExemptRoutes(
        Predicate<Destination> intended,
        List<String> main,
        List<String> management,
        List<String> guarded,
        List<String> guardedManagement,
        Set<String> roles) {

    public ExemptRoutes(Predicate<Destination> intended, List<String> main) {
        this(intended, main, List.of(), List.of(), List.of(), Set.of());
    }

    /** The application's own health check. */
    public static ExemptRoutes health(String servletPath) {
        return new ExemptRoutes(
                destination -> destination.isContent() || destination.names("/health"),
                List.of("GET " + servletPath + "/health"));
    }
}
