package dev.lanyard.bench;

import jakarta.servlet.Filter;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.util.Assert;

/** The whole security filter chain, on mock requests and without the handler. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 4, time = 2)
@Measurement(iterations = 5, time = 1)
@Fork(1)
@SuppressWarnings("NullAway.Init") // JMH fills the fields in.
public class HotPaths {

    private static final int LIVE_TOKENS = 1000;

    @Param({"Repeated RS256", "Cookie session", "Open route", "New RS256", "Untrusted issuer"})
    private String name;

    private Provider provider;
    private ConfigurableApplicationContext context;
    private Filter chain;
    private ServletContext servletContext;
    private Work work;
    private List<String[]> headers;
    private int next;

    /** Starts the application; for new tokens, without its cache. */
    @org.openjdk.jmh.annotations.Setup
    public void start() throws Exception {
        provider = new Provider();
        work = Work.all(provider).stream()
                .filter(known -> known.name().equals(name))
                .findFirst()
                .orElseThrow();
        List<String> arguments = Setup.LANYARD.arguments(provider);
        arguments.addAll(List.of(
                "--logging.level.root=error",
                "--management.observations.enable.all=false",
                "--lanyard.token.cache-size=" + (work.fresh() ? "0" : "32MB")));
        context = SpringApplication.run(BenchApp.class, arguments.toArray(String[]::new));
        chain = context.getBean("springSecurityFilterChain", Filter.class);
        servletContext = context.getBean(ServletContext.class);
        String url = "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port");
        headers = IntStream.range(0, LIVE_TOKENS)
                .mapToObj(n -> work.header().apply(url, n).split(": ", 2))
                .toList();
    }

    /** Stops the application. */
    @TearDown
    public void stop() {
        context.close();
        provider.close();
    }

    /** One request through every security filter. */
    @Benchmark
    public Object filterChain() throws IOException, ServletException {
        MockHttpServletResponse response = new MockHttpServletResponse();
        chain.doFilter(request(), response, (request, unused) -> {});
        Assert.state(response.getStatus() == work.status(), "Unexpected status");
        return response;
    }

    private MockHttpServletRequest request() {
        next = (next + 1) % LIVE_TOKENS;
        MockHttpServletRequest request =
                new MockHttpServletRequest(servletContext, "GET", work.path().apply(next));
        request.addHeader(headers.get(next)[0], headers.get(next)[1]);
        return request;
    }
}
