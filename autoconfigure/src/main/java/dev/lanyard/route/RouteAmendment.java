package dev.lanyard.route;

import dev.lanyard.handler.Destination;
import jakarta.servlet.http.HttpServletRequest;

/** A bean that changes the rule of a library's handler, after the patterns have had their say. */
@FunctionalInterface
public interface RouteAmendment {

    /** Returns the given rule for a handler that is not this library's. */
    RouteRule amend(RouteRule rule, Destination destination, HttpServletRequest request);
}
