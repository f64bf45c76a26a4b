package dev.lanyard.handler;

import jakarta.servlet.http.HttpServletRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.AnnotationAwareOrderComparator;
import org.springframework.web.bind.annotation.CrossOrigin;
import org.springframework.web.context.WebApplicationContext;
import org.springframework.web.cors.CorsConfiguration;
import org.springframework.web.cors.CorsConfigurationSource;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.HandlerExecutionChain;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.handler.AbstractHandlerMapping;
import org.springframework.web.servlet.handler.AbstractUrlHandlerMapping;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.RequestMappingInfoHandlerMapping;
import org.springframework.web.util.ServletRequestPathUtils;

/** Asks Spring MVC's own handler mappings what they would pick, in the DispatcherServlet's order. */
public final class MvcHandlers {

    private final List<HandlerMapping> mappings;
    private final Servlets servlets;
    private final boolean globalCors;
    private final boolean anyCors;

    public MvcHandlers(List<HandlerMapping> mappings, Servlets servlets) {
        this.mappings = mappings;
        this.servlets = servlets;
        this.globalCors = mappings.stream()
                .anyMatch(mapping ->
                        mapping instanceof AbstractHandlerMapping known && known.getCorsConfigurationSource() != null);
        this.anyCors = globalCors || mappings.stream().anyMatch(MvcHandlers::hasCrossOrigin);
    }

    /** Finds and sorts the mappings as the DispatcherServlet does. */
    public static MvcHandlers of(WebApplicationContext context) {
        List<HandlerMapping> mappings = new ArrayList<>(
                BeanFactoryUtils.beansOfTypeIncludingAncestors(context, HandlerMapping.class, true, false)
                        .values());
        AnnotationAwareOrderComparator.sort(mappings);
        return new MvcHandlers(
                mappings,
                new Servlets(
                        context.getServletContext(),
                        context.getBeanProvider(SelfCheckingServlet.class).stream()
                                .toList()));
    }

    private static boolean hasCrossOrigin(HandlerMapping mapping) {
        return mapping instanceof RequestMappingInfoHandlerMapping methods
                && methods.getHandlerMethods().values().stream()
                        .anyMatch(method -> method.hasMethodAnnotation(CrossOrigin.class)
                                || AnnotatedElementUtils.hasAnnotation(method.getBeanType(), CrossOrigin.class));
    }

    public Servlets servlets() {
        return servlets;
    }

    /** Every annotated handler's mapping. */
    public List<Map.Entry<RequestMappingInfo, HandlerMethod>> handlerMethods() {
        // Spring Data REST hides its mappings behind one that iterates over them.
        return mappings.stream()
                .<Object>flatMap(mapping -> mapping instanceof Iterable<?> inner
                        ? StreamSupport.stream(inner.spliterator(), false)
                        : Stream.of(mapping))
                .filter(RequestMappingInfoHandlerMapping.class::isInstance)
                .flatMap(
                        mapping -> ((RequestMappingInfoHandlerMapping) mapping).getHandlerMethods().entrySet().stream())
                .toList();
    }

    public List<HandlerMapping> mappings() {
        return mappings;
    }

    public Stream<CorsConfigurationSource> corsSources() {
        return mappings.stream()
                .flatMap(mapping -> Stream.ofNullable(
                        mapping instanceof AbstractHandlerMapping known ? known.getCorsConfigurationSource() : null));
    }

    public boolean hasGlobalCors() {
        return globalCors;
    }

    /** False on a separate management port. */
    public boolean isMainServer(HttpServletRequest request) {
        return servlets.areOn(request);
    }

    /** False for another servlet or server, where these mappings mean nothing. */
    public boolean serve(HttpServletRequest request) {
        return isMainServer(request) && servlets.isDispatcher(request);
    }

    /** The application's servlet that the request is for, unless that is one which asks the guard itself. */
    public List<Destination> otherServlet(HttpServletRequest request) {
        // A management port has a DispatcherServlet of its own.
        return !isMainServer(request) || servlets.isDispatcher(request) ? List.of() : servlets.destinations(request);
    }

    /** Where the request will end up, if nothing rewrites it on the way. */
    public Destination destination(HttpServletRequest request) {
        if (!serve(request)) {
            return otherServlet(request).stream().findFirst().orElse(Destination.NONE);
        }
        ProbeRequest probe = new ProbeRequest(request);
        HandlerExecutionChain chain = chain(probe);
        return chain == null ? Destination.NONE : picked(chain.getHandler(), probe);
    }

    /** For the handler that a mapping has just picked. */
    public static Destination picked(Object handler, HttpServletRequest request) {
        return new Destination(handler, (String) request.getAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE));
    }

    @Nullable
    public CorsConfiguration corsConfiguration(HttpServletRequest request) {
        HandlerExecutionChain chain = anyCors && serve(request) ? chain(new ProbeRequest(request)) : null;
        for (HandlerInterceptor interceptor :
                chain == null ? List.<HandlerInterceptor>of() : chain.getInterceptorList()) {
            if (interceptor instanceof CorsConfigurationSource source) {
                return source.getCorsConfiguration(request);
            }
        }
        return null;
    }

    /** Null when MVC has no handler, or would fail the request before reaching one. */
    private @Nullable HandlerExecutionChain chain(ProbeRequest probe) {
        try {
            String path = ServletRequestPathUtils.parseAndCache(probe)
                    .pathWithinApplication()
                    .value();
            probe.removeAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE);
            for (HandlerMapping mapping : mappings) {
                HandlerExecutionChain chain = mapping.getHandler(probe);
                if (chain != null) {
                    // These mappings tell their pattern only when the handler is about to run.
                    if (mapping instanceof AbstractUrlHandlerMapping urls
                            && urls.getHandlerMap().containsKey(path)) {
                        probe.setAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE, path);
                    }
                    return chain;
                }
            }
            return null;
        } catch (Exception e) {
            return null;
        }
    }
}
