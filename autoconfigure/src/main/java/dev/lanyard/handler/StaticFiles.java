package dev.lanyard.handler;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.Resource;
import org.springframework.core.io.UrlResource;
import org.springframework.http.server.PathContainer;
import org.springframework.util.StringUtils;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.handler.AbstractUrlHandlerMapping;
import org.springframework.web.servlet.resource.CachingResourceResolver;
import org.springframework.web.servlet.resource.ResourceHandlerUtils;
import org.springframework.web.servlet.resource.ResourceHttpRequestHandler;
import org.springframework.web.servlet.resource.ResourceResolver;
import org.springframework.web.servlet.resource.ResourceResolverChain;
import org.springframework.web.util.pattern.PathPattern;

/** Knows what Spring MVC's resource handlers and Boot's welcome page serve. */
public final class StaticFiles {

    private static final String WELCOME_PAGE = "org.springframework.boot.webmvc.autoconfigure.WelcomePage";

    private final List<Map.Entry<PathPattern, Object>> mapped = new ArrayList<>();
    private final List<Object> welcomePages = new ArrayList<>();

    public StaticFiles(MvcHandlers handlers) {
        for (HandlerMapping mapping : handlers.mappings()) {
            if (mapping instanceof AbstractUrlHandlerMapping urls) {
                mapped.addAll(urls.getPathPatternHandlerMap().entrySet());
                if (urls.getRootHandler() != null
                        && mapping.getClass().getName().startsWith(WELCOME_PAGE)) {
                    welcomePages.add(urls.getRootHandler());
                }
            }
        }
    }

    public boolean isWelcomePage(Destination destination) {
        return welcomePages.contains(destination.handler());
    }

    /**
     * The path by which the requested file is really known: without a version or a final slash. Null if there is no such
     * file. A resource handler is mapped to every path, and a path without a file may be some servlet filter's.
     */
    public @Nullable String fileAt(Destination destination, PathContainer path, HttpServletRequest request) {
        return destination.handler() instanceof ResourceHttpRequestHandler files
                ? mapped.stream()
                        .filter(entry ->
                                entry.getValue().equals(files) && entry.getKey().matches(path))
                        .map(Map.Entry::getKey)
                        .min(PathPattern.SPECIFICITY_COMPARATOR)
                        .map(pattern -> resolve(files, pattern, path, request))
                        .orElse(null)
                : null;
    }

    private static @Nullable String resolve(
            ResourceHttpRequestHandler files, PathPattern pattern, PathContainer path, HttpServletRequest request) {
        String text = pattern.getPatternString();
        String asked = ResourceHandlerUtils.normalizeInputPath(
                pattern.hasPatternSyntax()
                        ? pattern.extractPathWithinPattern(path).value()
                        : text);
        // A cache would answer without saying which file it was.
        Resolvers resolvers = new Resolvers(
                files.getResourceResolvers().stream()
                        .filter(resolver -> !(resolver instanceof CachingResourceResolver))
                        .toList(),
                new AtomicReference<>());
        try {
            boolean served = !ResourceHandlerUtils.shouldIgnoreInputPath(asked)
                    && resolvers.resolveResource(request, asked, files.getLocations()) != null;
            String file = served ? resolvers.found().get() : null;
            return file == null
                    ? null
                    : pattern.hasPatternSyntax()
                            ? text.replaceFirst("[^/]*[*?{].*", "") + StringUtils.trimLeadingCharacter(file, '/')
                            : text;
        } catch (IllegalArgumentException badEscape) {
            return null;
        }
    }

    /** Spring's own chain is not public. This one notes the path at which the last resolver found that very file. */
    private record Resolvers(List<ResourceResolver> resolvers, AtomicReference<@Nullable String> found)
            implements ResourceResolverChain {

        @Override
        public @Nullable Resource resolveResource(
                @Nullable HttpServletRequest request, String path, List<? extends Resource> locations) {
            Resource resource =
                    resolvers.isEmpty() ? null : resolvers.get(0).resolveResource(request, path, locations, rest());
            // A single-page application's resolver answers every path with index.html.
            if (resource != null
                    && resolvers.size() == 1
                    && locations.stream().anyMatch(location -> holds(location, path))) {
                found.set(path);
            }
            return resource;
        }

        private static boolean holds(Resource location, String path) {
            try {
                // A location that is a URL takes the path as it was sent, and any other takes it decoded.
                return location.createRelative(
                                location instanceof UrlResource ? path : StringUtils.uriDecode(path, UTF_8))
                        .isReadable();
            } catch (IOException e) {
                return false;
            }
        }

        @Override
        public @Nullable String resolveUrlPath(String path, List<? extends Resource> locations) {
            return resolvers.isEmpty() ? null : resolvers.get(0).resolveUrlPath(path, locations, rest());
        }

        private Resolvers rest() {
            return new Resolvers(resolvers.subList(1, resolvers.size()), found);
        }
    }
}
