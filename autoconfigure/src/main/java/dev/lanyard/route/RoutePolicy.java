package dev.lanyard.route;

import dev.lanyard.handler.Destination;
import dev.lanyard.handler.MvcHandlers;
import dev.lanyard.handler.StaticFiles;
import dev.lanyard.support.Deferred;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.PathContainer;
import org.springframework.http.server.RequestPath;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.servlet.resource.ResourceHttpRequestHandler;
import org.springframework.web.util.ServletRequestPathUtils;

/** Decides what a request's route asks of its caller. */
public final class RoutePolicy {

    private static final RouteRule PASSED_ON = RouteRule.of(Access.EXEMPT, RouteRule.Basis.DISPATCH);

    private static final RouteRule STATIC_FILE = RouteRule.of(Access.EXCEPTED, RouteRule.Basis.STATIC_FILE);
    private static final Set<String> READS = Set.of("GET", "HEAD");

    private static final String REWRITTEN_TO = RoutePolicy.class.getName() + ".rewrittenTo";

    private final boolean exceptStaticFiles;
    private final Supplier<StaticFiles> files;
    private final Supplier<List<RouteAmendment>> amendments;
    private final RouteAnnotations annotations;
    private final RoutePatterns patterns;
    private final Supplier<MvcHandlers> handlers;
    private final Supplier<RouteIndex> index;

    public RoutePolicy(
            RouteAnnotations annotations,
            RoutePatterns patterns,
            boolean exceptStaticFiles,
            Supplier<List<RouteAmendment>> amendments,
            Supplier<MvcHandlers> handlers) {
        this.exceptStaticFiles = exceptStaticFiles;
        this.files = Deferred.of(() -> new StaticFiles(handlers.get()));
        this.amendments = amendments;
        this.annotations = annotations;
        this.patterns = patterns;
        this.handlers = handlers;
        this.index = SingletonSupplier.of(() -> new RouteIndex(handlers.get().mappings(), annotations));
    }

    public MvcHandlers handlers() {
        return handlers.get();
    }

    public RoutePatterns patterns() {
        return patterns;
    }

    /** Before MVC has picked a handler. */
    public RouteRule predict(HttpServletRequest request) {
        MvcHandlers mvc = handlers.get();
        if (request.getDispatcherType() == DispatcherType.REQUEST && mvc.serve(request)) {
            RequestPath path = pathOf(request);
            RouteRule fallback = byPattern(path, request, () -> mvc.destination(request));
            RouteRule rule = index.get().find(request.getMethod(), path.pathWithinApplication(), fallback);
            if (rule != null) {
                return withRoles(rule, request);
            }
        }
        return of(mvc.destination(request), request);
    }

    /** Once the destination is known. */
    public RouteRule of(Destination destination, HttpServletRequest request) {
        RouteRule declared = annotations.of(destination.handler());
        if (declared.access() != null) {
            return withRoles(declared, request);
        }
        RequestPath path = pathOf(request);
        RouteRule rule = declared.orElse(undeclared(destination, path, request));
        for (RouteAmendment amendment : amendments.get()) {
            rule = amendment.amend(rule, destination, request);
        }
        return withRoles(rule, request);
    }

    /** For a request in a filter chain without Lanyard, where only what was said explicitly holds. */
    public RouteRule explicitFor(Destination destination, HttpServletRequest request) {
        RouteRule rule = patterns.hasRoles() ? of(destination, request) : RouteRule.UNDECLARED;
        return rule.roles().isEmpty() ? declaredBy(destination.handler()) : rule;
    }

    private RouteRule undeclared(Destination destination, RequestPath path, HttpServletRequest request) {
        if (isPassedOn(destination, path, request)) {
            return PASSED_ON;
        }
        RouteRule rule = byPattern(path, request, () -> destination);
        if (!(exceptStaticFiles || patterns.hasLoginRoutes()) || !handlers.get().isMainServer(request)) {
            return rule;
        }
        PathContainer asked = belowContext(path, request);
        // The welcome page forwards to its file, where nothing is checked again.
        String file = files.get().isWelcomePage(destination) && !patterns.names(request.getMethod(), asked)
                ? "/index.html"
                : files.get().fileAt(destination, path.pathWithinApplication(), request);
        if (file != null) {
            // One file has many spellings, and a pattern that closes it must hold for them all.
            String servletPrefix = asked.value()
                    .substring(
                            0,
                            asked.value().length()
                                    - path.pathWithinApplication().value().length());
            PathContainer real = PathContainer.parsePath(servletPrefix + file);
            RouteRule own = patterns.of(request.getMethod(), real, true, () -> destination);
            if (own.effectiveAccess().needsUser() && patterns.names(request.getMethod(), real)) {
                return own;
            }
        }
        return file != null && opensFile(rule, request.getMethod(), asked) ? STATIC_FILE : rule;
    }

    /** Static files are more specific than a pattern for everything, and less so than any other. */
    private boolean opensFile(RouteRule otherwise, String method, PathContainer path) {
        return exceptStaticFiles
                && READS.contains(method)
                && otherwise.effectiveAccess().readsCredentials()
                && !patterns.names(method, path);
    }

    private RouteRule withRoles(RouteRule rule, HttpServletRequest request) {
        return patterns.hasRoles()
                ? patterns.withRoles(
                        rule,
                        belowContext(pathOf(request), request),
                        handlers.get().isMainServer(request))
                : rule;
    }

    /** Whether a handler's step-up names exactly these values. */
    public boolean asksFor(List<String> acr) {
        return annotations.stepUps().anyMatch(demand -> demand.acr().equals(acr));
    }

    /** What a handler's annotations say. */
    public RouteRule declaredBy(@Nullable Object handler) {
        return annotations.of(handler);
    }

    /** For listings: the rule of a request to the main server, at a path below the context root. */
    public RouteRule describe(Destination destination, String method, String path) {
        PathContainer parsed = PathContainer.parsePath(path);
        RouteRule listed = patterns.of(method, parsed, true, () -> destination);
        boolean file = opensFile(listed, method, parsed)
                && (destination.handler() instanceof ResourceHttpRequestHandler
                        || files.get().isWelcomePage(destination));
        return patterns.withRoles(
                annotations.of(destination.handler()).orElse(file ? STATIC_FILE : listed), parsed, true);
    }

    /** Notes a dispatch by which a request first meets a policy. Its target is the caller's choice, not a handler's. */
    public static void noteRewrite(HttpServletRequest request) {
        request.setAttribute(REWRITTEN_TO, dispatchOf(request));
    }

    private static String dispatchOf(HttpServletRequest request) {
        return String.join(
                " ",
                request.getDispatcherType().name(),
                request.getRequestURI(),
                String.valueOf(request.getAttribute(RequestDispatcher.INCLUDE_REQUEST_URI)));
    }

    /** Whether the application itself chose to show a view, a static file or its error page. */
    private static boolean isPassedOn(Destination destination, RequestPath path, HttpServletRequest request) {
        DispatcherType type = request.getDispatcherType();
        return type != DispatcherType.REQUEST
                && !dispatchOf(request).equals(request.getAttribute(REWRITTEN_TO))
                && (destination.isContent()
                        || destination.isErrorController()
                        || (type == DispatcherType.ERROR
                                && (destination.names(
                                                path.pathWithinApplication().value())
                                        || destination.names(
                                                belowContext(path, request).value()))));
    }

    private RouteRule byPattern(RequestPath path, HttpServletRequest request, Supplier<Destination> destination) {
        return patterns.of(
                request.getMethod(), belowContext(path, request), handlers.get().isMainServer(request), destination);
    }

    private static RequestPath pathOf(HttpServletRequest request) {
        // Spring Security parses the path once per request; after a forward that result is out of date.
        boolean parsed = request.getDispatcherType() == DispatcherType.REQUEST
                && ServletRequestPathUtils.hasParsedRequestPath(request);
        return parsed ? ServletRequestPathUtils.getParsedRequestPath(request) : ServletRequestPathUtils.parse(request);
    }

    // MVC's own path also leaves out the servlet's prefix, which would let /health match /console/health.
    private static PathContainer belowContext(RequestPath path, HttpServletRequest request) {
        String context = request.getContextPath();
        PathContainer within = path.pathWithinApplication();
        return path.value().length() - within.value().length() == context.length()
                ? within
                : PathContainer.parsePath(path.value().substring(context.length()));
    }
}
