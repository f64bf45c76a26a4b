package dev.lanyard.handler;

import org.springframework.web.servlet.handler.AbstractUrlHandlerMapping;
import java.util.ArrayList;
import org.springframework.web.servlet.HandlerMapping;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.PathContainer;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.servlet.resource.ResourceHandlerUtils;
import org.springframework.web.servlet.resource.ResourceHttpRequestHandler;
import org.springframework.web.servlet.resource.ResourceResolver;
import org.springframework.web.servlet.resource.ResourceResolverChain;
import org.springframework.core.io.Resource;

/** Knows what Spring MVC's resource handlers and Boot's welcome page serve. */
public final class StaticFiles {

    private static final String WELCOME_PAGE = "org.springframework.boot.webmvc.autoconfigure.WelcomePage";

    private final List<Map.Entry<PathPattern, Object>> mapped = new ArrayList<>();
    private final List<Object> welcomePages = new ArrayList<>();

    public StaticFiles(MvcHandlers handlers) {
        for (HandlerMapping mapping : handlers.mappings()) {
            if (mapping instanceof AbstractUrlHandlerMapping urls) {
                mapped.addAll(urls.getPathPatternHandlerMap().entrySet());
                if (urls.getRootHandler() != null && mapping.getClass().getName().startsWith(WELCOME_PAGE)) {
                    welcomePages.add(urls.getRootHandler());
                }
            }
        }
    }

    public boolean isWelcomePage(Destination destination) {
        return welcomePages.contains(destination.handler());
    }

    /** A resource handler is mapped to every path, and a path without a file may be some servlet filter's. */
    public boolean hasFile(Destination destination, PathContainer path, HttpServletRequest request) {
        return destination.handler() instanceof ResourceHttpRequestHandler files
                && mapped.stream()
                        .filter(entry -> entry.getValue().equals(files) && entry.getKey().matches(path))
                        .map(Map.Entry::getKey)
                        .min(PathPattern.SPECIFICITY_COMPARATOR)
                        .filter(pattern -> resolves(files, pattern, path, request))
                        .isPresent();
    }

    private static boolean resolves(ResourceHttpRequestHandler files, PathPattern pattern, PathContainer path, HttpServletRequest request) {
        String file = ResourceHandlerUtils.normalizeInputPath(pattern.hasPatternSyntax() ? pattern.extractPathWithinPattern(path).value() : pattern.getPatternString());
        try {
            return !ResourceHandlerUtils.shouldIgnoreInputPath(file)
                    && new Resolvers(files.getResourceResolvers()).resolveResource(request, file, files.getLocations()) != null;
        } catch (IllegalArgumentException badEscape) {
            return false;
        }
    }

    /** Spring's own chain is not public. */
    private record Resolvers(List<ResourceResolver> resolvers) implements ResourceResolverChain {

        @Override
        public @Nullable Resource resolveResource(@Nullable HttpServletRequest request, String path, List<? extends Resource> locations) {
            return resolvers.isEmpty() ? null : resolvers.get(0).resolveResource(request, path, locations, rest());
        }

        @Override
        public @Nullable String resolveUrlPath(String path, List<? extends Resource> locations) {
            return resolvers.isEmpty() ? null : resolvers.get(0).resolveUrlPath(path, locations, rest());
        }

        private Resolvers rest() {
            return new Resolvers(resolvers.subList(1, resolvers.size()));
        }
    }
}
