package dev.lanyard.route;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.handler.MvcHandlers;
import dev.lanyard.handler.Servlets;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.web.context.support.StaticWebApplicationContext;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;
import org.springframework.web.util.ServletRequestPathUtils;

/** Prints what finding a request's policy costs with the index, and by asking MVC. Not a test: run it by name. */
class RouteIndexMeasurements {

    private static final int REQUESTS = 20_000;

    @ParameterizedTest
    @ValueSource(ints = {50, 1_000})
    void routesWithPathVariables(int routes) throws NoSuchMethodException {
        RequestMappingHandlerMapping mapping = new RequestMappingHandlerMapping();
        mapping.setApplicationContext(new StaticWebApplicationContext());
        mapping.afterPropertiesSet();
        for (int i = 0; i < routes; i++) {
            mapping.registerMapping(
                    RequestMappingInfo.paths("/things" + i + "/{id}")
                            .options(mapping.getBuilderConfiguration())
                            .build(),
                    this,
                    Object.class.getMethod("toString"));
        }
        MvcHandlers handlers = new MvcHandlers(List.of(mapping), new Servlets(null, List.of()));
        RoutePolicy policy = new RoutePolicy(
                new RouteAnnotations(List.of()),
                new RoutePatterns(List.of(), List.of(), List.of(), List.of(), true),
                false,
                List::of,
                () -> handlers);
        MockHttpServletRequest request = new MockHttpServletRequest("GET", "/things7/42");
        ServletRequestPathUtils.parseAndCache(request);
        System.out.printf(
                "measured %d routes: %.1f microseconds with the index, %.1f by asking MVC%n",
                routes,
                micros(() -> policy.predict(request)),
                micros(() -> policy.of(handlers.destination(request), request)));
    }

    /** The best of five rounds, in processor time. */
    private static double micros(Supplier<RouteRule> find) {
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        long best = Long.MAX_VALUE;
        for (int round = 0; round < 5; round++) {
            long start = threads.getCurrentThreadCpuTime();
            long required = Stream.generate(find)
                    .limit(REQUESTS)
                    .filter(rule -> rule.access() == Access.REQUIRED)
                    .count();
            best = Math.min(best, threads.getCurrentThreadCpuTime() - start);
            assertThat(required).isEqualTo(REQUESTS);
        }
        return best / 1e3 / REQUESTS;
    }
}
