package dev.lanyard.chain;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.RoleProvider;
import dev.lanyard.autoconfigure.LanyardConfigurer;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestKey;
import dev.lanyard.harness.Values;
import dev.lanyard.servlet.FastStrictFirewall;
import jakarta.servlet.Filter;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.core.Ordered;
import org.springframework.http.CacheControl;
import org.springframework.http.ResponseEntity;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.web.FilterChainProxy;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.firewall.HttpFirewall;
import org.springframework.security.web.firewall.RequestRejectedException;
import org.springframework.security.web.firewall.StrictHttpFirewall;
import org.springframework.security.web.header.HeaderWriterFilter;
import org.springframework.security.web.header.writers.XContentTypeOptionsHeaderWriter;
import org.springframework.security.web.servletapi.SecurityContextHolderAwareRequestWrapper;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** Lanyard's own chain answers as one with Spring Security's filters does. */
class LeanChainTests {

    private static final TestClock CLOCK = new TestClock();
    private static final String SECRET = "s".repeat(32);

    @AutoClose
    private static final TestApp APP = TestApp.on(CLOCK)
            .with(Handlers.class)
            .bean("roles", (RoleProvider) user -> List.of("editor"))
            .env("JWT_SECRET", SECRET)
            .properties("lanyard.except-routes", "/*/open/**", "server.forward-headers-strategy", "native")
            .start();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "plain",
                "entity",
                "set",
                "add",
                "expires",
                "pragma",
                "if-absent",
                "after-stream",
                "large",
                "removed",
                "remove-default",
                "frames",
                "sniffing",
                "transport",
                "etag",
                "changed-status",
                "reset",
                "redirect",
                "error",
                "thrown",
                "include",
                "outer",
                "callable"
            })
    void theSameHeadersGoOut(String act) {
        for (String scheme : List.of("http", "https")) {
            String[] headers = {"X-Forwarded-Proto", scheme, "If-None-Match", "\"1\""};

            assertThat(headersOf(APP.get("/lean/open/" + act, headers)))
                    .isEqualTo(headersOf(APP.get("/stock/open/" + act, headers)));
        }
    }

    @Test
    void theyAreThereAtAllAndTheChainsDiffer() {
        assertThat(headersOf(APP.get("/lean/closed")))
                .containsKeys(
                        "cache-control",
                        "pragma",
                        "expires",
                        "x-frame-options",
                        "x-content-type-options",
                        "x-xss-protection");
        assertThat(APP.bean(FilterChainProxy.class).getFilters("/lean/open"))
                .hasAtLeastOneElementOfType(DefaultHeadersFilter.class);
        assertThat(APP.bean(FilterChainProxy.class).getFilters("/stock/open"))
                .hasAtLeastOneElementOfType(HeaderWriterFilter.class);
    }

    // Spring Security's filter misses the moment at which a forward commits the response.
    @Test
    void theyGoOutAfterAForwardToo() {
        assertThat(headersOf(APP.get("/lean/open/forward")))
                .containsEntry("cache-control", List.of("max-age=5"))
                .containsKey("x-frame-options")
                .doesNotContainKey("pragma");
        assertThat(headersOf(APP.get("/rewritten"))).containsKeys("cache-control", "x-frame-options");
    }

    @ParameterizedTest
    @ValueSource(strings = {"lean", "stock"})
    void noUrlGetsASessionIdThatTheFirewallWouldRefuse(String chain) {
        assertThat(APP.get("/" + chain + "/open/session").header("Location")).endsWith("/next");
    }

    @Test
    void aCallableHasTheUser() {
        assertThat(APP.as(TestKey.hmac(SECRET).sign(Values.map("iss", "jwt-secret", "sub", "ada")), "/lean/later")
                        .body())
                .isEqualTo("ada");
    }

    @ParameterizedTest
    @ValueSource(strings = {"lean", "stock"})
    void theRequestKnowsItsUserAndWhereItWasForwardedFrom(String chain) {
        String token = TestKey.hmac(SECRET).sign(Values.map("iss", "jwt-secret", "sub", "ada"));
        assertThat(APP.as(token, "/" + chain + "/pass-on").body())
                .isEqualTo("GET ada ada true false /" + chain + "/pass-on; without a context null");
    }

    @Test
    void anApplicationsOwnWriterKeepsSpringsFilter() {
        HeaderWriterFilter springs =
                new HeaderWriterFilter(List.of(new XContentTypeOptionsHeaderWriter(), (request, response) -> {}));

        assertThat(DefaultHeadersFilter.replacing(springs)).isSameAs(springs);
    }

    @Test
    void theFirewallsVerdictsAreSprings() {
        Random random = new Random(17);
        List<String> pieces = List.of(
                "/", "/", "a", "bc", ".", "..", "-", ";", "%2e", "%2F", "%25", "%", "\\", "\0", "\n", "\t", " ", "~",
                "\u007f", "\u0080", "\u00e9", "\u2028", "\u0378", "\ud800");
        Set<Boolean> seen = new HashSet<>();
        for (int i = 0; i < 20_000; i++) {
            Supplier<String> text = () -> random.ints(random.nextInt(4), 0, random.nextBoolean() ? 7 : pieces.size())
                    .mapToObj(pieces::get)
                    .collect(Collectors.joining());
            MockHttpServletRequest request = new MockHttpServletRequest("GET", "/" + text.get());
            request.setServletPath(text.get());
            request.addHeader("Name", "x".repeat(random.nextInt(50)) + text.get() + "y".repeat(random.nextInt(12)));

            boolean expected = passes(new StrictHttpFirewall(), request);
            assertThat(passes(new FastStrictFirewall(), request))
                    .as("%s %s", request.getRequestURI(), request.getHeader("Name"))
                    .isEqualTo(expected);
            seen.add(expected);
        }
        assertThat(seen).hasSize(2);
    }

    private static boolean passes(HttpFirewall firewall, MockHttpServletRequest request) {
        try {
            return firewall.getFirewalledRequest(request).getHeader("Name") != null;
        } catch (RequestRejectedException e) {
            return false;
        }
    }

    private static Map<String, Object> headersOf(Reply reply) {
        Map<String, Object> headers = new TreeMap<>(Map.of("status", reply.status()));
        reply.headers().map().forEach((name, values) -> headers.put(name.toLowerCase(Locale.ROOT), values));
        headers.keySet().removeAll(Set.of("date", "content-length"));
        return headers;
    }

    @RestController
    static class Handlers {

        @Bean
        static SecurityFilterChain stock(HttpSecurity http) {
            return http.securityMatcher("/stock/**")
                    .with(LanyardConfigurer.lanyard())
                    .build();
        }

        @Bean
        static FilterRegistrationBean<Filter> outer() {
            FilterRegistrationBean<Filter> outer = new FilterRegistrationBean<>((request, response, chain) -> {
                ((HttpServletResponse) response).setHeader("Expires", "7");
                ((HttpServletResponse) response).setHeader("X-Frame-Options", "SAMEORIGIN");
                chain.doFilter(request, response);
            });
            outer.addUrlPatterns("/lean/open/outer", "/stock/open/outer");
            outer.setOrder(Ordered.HIGHEST_PRECEDENCE);
            return outer;
        }

        @Bean
        static FilterRegistrationBean<Filter> rewriter() {
            FilterRegistrationBean<Filter> rewriter = new FilterRegistrationBean<>((request, response, chain) ->
                    request.getRequestDispatcher("/lean/open/plain").forward(request, response));
            rewriter.addUrlPatterns("/rewritten");
            rewriter.setOrder(Ordered.HIGHEST_PRECEDENCE);
            return rewriter;
        }

        @GetMapping("/*/pass-on")
        void passOn(HttpServletRequest request, HttpServletResponse response) throws Exception {
            request.getRequestDispatcher("who").forward(request, response);
        }

        @GetMapping("/*/who")
        String who(HttpServletRequest request) throws ServletException {
            String before = String.join(
                    " ",
                    request.getMethod(),
                    ((SecurityContextHolderAwareRequestWrapper) request).getRemoteUser(),
                    request.getUserPrincipal().getName(),
                    request.isUserInRole("editor") + " " + request.isUserInRole("admin"),
                    (String) request.getAttribute(RequestDispatcher.FORWARD_REQUEST_URI));
            SecurityContextHolder.clearContext();
            return before + "; without a context " + request.getRemoteUser();
        }

        @GetMapping("/lean/later")
        Callable<String> later() {
            return () -> SecurityContextHolder.getContext().getAuthentication().getName();
        }

        @GetMapping("/*/open/callable")
        Callable<String> callable() {
            return () -> "later";
        }

        @GetMapping({"/*/open/entity", "/*/open/etag"})
        ResponseEntity<String> entity(HttpServletRequest request) {
            return request.getRequestURI().endsWith("etag")
                    ? ResponseEntity.ok().eTag("1").body("same")
                    : ResponseEntity.ok()
                            .cacheControl(CacheControl.maxAge(Duration.ofHours(1)))
                            .body("kept");
        }

        @GetMapping("/*/open/{act}")
        void act(@PathVariable String act, HttpServletRequest request, HttpServletResponse response) throws Exception {
            switch (act) {
                case "set" -> response.setHeader("cache-control", "max-age=5");
                case "add" -> response.addHeader("Cache-Control", "private");
                case "expires" -> response.setDateHeader("Expires", 1000);
                case "pragma" -> response.addIntHeader("Pragma", 1);
                case "if-absent" ->
                    response.setHeader(
                            "Seen",
                            response.containsHeader("Cache-Control") + " " + response.getHeader("Pragma")
                                    + response.getHeaders("Expires")
                                    + response.getHeaderNames().contains("X-Frame-Options"));
                case "after-stream" -> {
                    response.getOutputStream().write(1);
                    response.setHeader("Cache-Control", "max-age=5");
                }
                case "large" -> response.getOutputStream().write(new byte[100_000]);
                case "removed" -> {
                    response.setHeader("Cache-Control", "max-age=5");
                    response.setHeader("Cache-Control", null);
                }
                case "remove-default" -> response.setHeader("X-Content-Type-Options", null);
                case "frames" -> response.setHeader("X-Frame-Options", "SAMEORIGIN");
                case "sniffing" -> response.addHeader("X-XSS-Protection", "1");
                case "transport" -> response.addHeader("Strict-Transport-Security", "max-age=1");
                case "changed-status" -> {
                    response.setStatus(304);
                    response.setStatus(200);
                }
                case "reset" -> {
                    response.setHeader("Cache-Control", "max-age=5");
                    response.reset();
                }
                case "redirect" -> response.sendRedirect("/elsewhere");
                case "session" -> {
                    request.getSession();
                    response.sendRedirect(response.encodeRedirectURL(response.encodeURL("/next")));
                }
                case "error" -> response.sendError(409);
                case "thrown" -> throw new IllegalStateException("Expected by the test");
                case "forward" -> request.getRequestDispatcher("set").forward(request, response);
                case "include" -> request.getRequestDispatcher("set").include(request, response);
                default -> response.getWriter().write(act);
            }
        }
    }
}
