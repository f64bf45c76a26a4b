package dev.lanyard.route;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.AuthExcepted;
import dev.lanyard.AuthOptional;
import dev.lanyard.handler.MvcHandlers;
import dev.lanyard.handler.Servlets;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.web.bind.annotation.RequestMethod;
import org.springframework.web.context.support.StaticWebApplicationContext;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;
import org.springframework.web.util.ServletRequestPathUtils;
import org.springframework.web.util.pattern.PathPatternParser;

/** Random sets of routes and random requests: the filter's prediction is the policy of the handler that MVC picks. */
class RoutePolicyPropertyTests {

    private static final List<String> PATTERN_PARTS =
            List.of("a", "b", "A", "{x}", "*", "a*", "{x:[ab]}", "?", "a.json");
    private static final List<String> PATTERN_ENDS = List.of("", "", "", "/", "/**", "/{*rest}");
    private static final List<String> PATH_PARTS = List.of("a", "b", "A", "ab", "%61", "a.json", "*", "a;v=1", "");
    private static final List<String> METHODS = List.of("GET", "GET", "POST", "HEAD", "OPTIONS", "DELETE");

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void thePredictionIsThePolicyOfTheHandlerThatMvcPicks(long seed) throws Exception {
        Random random = new Random(seed);
        int open = 0;
        for (int round = 0; round < 60; round++) {
            RequestMappingHandlerMapping mapping = randomMapping(random);
            MvcHandlers handlers = new MvcHandlers(List.of(mapping), new Servlets(null, List.of()));
            RoutePolicy policy = new RoutePolicy(
                    new RouteAnnotations(List.of()),
                    new RoutePatterns(List.of(), List.of(), List.of(), List.of(), true),
                    false,
                    List::of,
                    () -> handlers);
            for (int i = 0; i < 150; i++) {
                MockHttpServletRequest request =
                        new MockHttpServletRequest(pick(METHODS, random), path(random, () -> pick(PATH_PARTS, random)));
                if (random.nextBoolean()) {
                    request.addParameter("p", "1");
                }
                Access predicted = policy.predict(request).access();
                assertThat(predicted)
                        .as("%s %s among %s", request.getMethod(), request.getRequestURI(), mapping.getHandlerMethods())
                        .isEqualTo(realPolicy(mapping, request));
                open += predicted == Access.REQUIRED ? 0 : 1;
            }
        }
        assertThat(open).as("requests that met an open route").isGreaterThan(500);
    }

    private static Access realPolicy(RequestMappingHandlerMapping mapping, MockHttpServletRequest request) {
        try {
            ServletRequestPathUtils.parseAndCache(request);
            return switch (((HandlerMethod) mapping.getHandler(request).getHandler())
                    .getMethod()
                    .getName()) {
                case "excepted" -> Access.EXCEPTED;
                case "optional" -> Access.OPTIONAL;
                default -> Access.REQUIRED;
            };
        } catch (Exception noHandler) {
            return Access.REQUIRED;
        }
    }

    private static RequestMappingHandlerMapping randomMapping(Random random) throws NoSuchMethodException {
        RequestMappingHandlerMapping mapping = new RequestMappingHandlerMapping();
        PathPatternParser parser = new PathPatternParser();
        parser.setCaseSensitive(random.nextInt(4) > 0);
        mapping.setPatternParser(parser);
        mapping.setApplicationContext(new StaticWebApplicationContext());
        mapping.afterPropertiesSet();
        for (int i = 0; i < 8; i++) {
            String start = random.nextInt(12) == 0 ? "/**" : "";
            String pattern = start
                    + path(random, () -> pick(PATTERN_PARTS, random).replace("{x", "{x" + random.nextInt(1_000_000)))
                    + (start.isEmpty() ? pick(PATTERN_ENDS, random) : "");
            RequestMappingInfo info = RequestMappingInfo.paths(pattern)
                    .options(mapping.getBuilderConfiguration())
                    .methods(pick(
                            List.of(new RequestMethod[0], new RequestMethod[] {RequestMethod.GET}, new RequestMethod[] {
                                RequestMethod.POST
                            }),
                            random))
                    .params(pick(
                            List.of(new String[0], new String[0], new String[] {"p"}, new String[] {"!p"}), random))
                    .build();
            if (!mapping.getHandlerMethods().containsKey(info)) {
                mapping.registerMapping(
                        info,
                        new Handlers(),
                        Handlers.class.getDeclaredMethod(pick(List.of("excepted", "optional", "plain"), random)));
            }
        }
        return mapping;
    }

    private static String path(Random random, Supplier<String> part) {
        return Stream.generate(part).limit(1 + random.nextInt(3)).collect(Collectors.joining("/", "/", ""));
    }

    private static <T> T pick(List<T> options, Random random) {
        return options.get(random.nextInt(options.size()));
    }

    static class Handlers {

        @AuthExcepted
        void excepted() {}

        @AuthOptional
        void optional() {}

        void plain() {}
    }
}
