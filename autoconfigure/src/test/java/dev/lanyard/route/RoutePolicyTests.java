package dev.lanyard.route;

import static dev.lanyard.harness.Values.json;
import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.AuthExcepted;
import dev.lanyard.AuthInfo;
import dev.lanyard.AuthOptional;
import dev.lanyard.AuthRequired;
import dev.lanyard.RefusalBody;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.Routes;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.Writer;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.security.Principal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.web.servlet.ServletRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;

class RoutePolicyTests {

    private static final TestClock CLOCK = new TestClock();

    @AutoClose
    private static final TestProvider IDP = new TestProvider(CLOCK);

    @AutoClose
    private static final TestApp APP = builder()
            .with(Open.class, TwoFaces.class, Conditions.class, Arguments.class, Forwards.class, Elsewhere.class)
            .properties(
                    "lanyard.except-routes",
                    "GET /fn/**, /listed/**, /page/*.css",
                    "lanyard.optional-routes",
                    "/fn/maybe",
                    "spring.mvc.apiversion.use.header",
                    "Version",
                    "spring.mvc.apiversion.required",
                    "false",
                    "spring.web.resources.static-locations",
                    "classpath:/dev/lanyard/")
            .start();

    private static TestApp.Builder builder() {
        return TestApp.on(CLOCK).env("OAUTH_URLS", IDP.iss);
    }

    private static Reply post(String path, String body, String... headers) {
        return new Browser().send("POST", APP.url + path, body, headers);
    }

    @ParameterizedTest
    @CsvSource({
        "/me, required",
        "/dashboard, required",
        "/optional, optional",
        "/open, excepted",
        "/class, excepted",
        "/class/method, required",
        "/class/meta, optional",
        "/class/both, required",
        "/face/open, excepted",
        "/face/closed, required",
        "/items/7, excepted",
        "/items/drafts, required",
        "/items/dr%61fts, required",
        "/by-param?public, excepted",
        "/by-param, required",
        "/listed/plain, excepted",
        "/listed/annotated, required",
        "/fn/any, excepted",
        "/fn/maybe, optional",
        "/fn-closed, required",
        "/health, excepted",
        "/forward/me, required"
    })
    void eachRouteHasItsPolicy(String path, String policy) {
        for (Reply reply : List.of(APP.get(path), APP.as("junk", path))) {
            reply.hasStatus(policy.equals("required") ? 401 : 200);
        }
        APP.as(IDP.token(), path).isUser(policy.equals("excepted") ? null : "ada");
    }

    @Test
    void methodsHeadersAndVersionsChooseTheHandlerAndItsPolicy() {
        new Browser().send("HEAD", APP.url + "/open", null).hasStatus(200);
        new Browser().send("HEAD", APP.url + "/items/drafts", null).hasStatus(401);
        post("/open", null).hasStatus(401);
        post("/fn/any", null).hasStatus(401);
        post("/health", null).hasStatus(401);
        APP.get("/by-header", "X-Public", "1").isAnonymous();
        APP.get("/by-header").hasStatus(401);
        APP.get("/versioned", "Version", "1").isAnonymous();
        APP.get("/versioned", "Version", "2").hasStatus(401);
        APP.get("/versioned", "Version", "junk").hasStatus(401);
    }

    @Test
    void inDoubtARouteIsRequired() {
        for (String path : List.of("/missing", "/open/", "/OPEN", "/error", "/raw/class", "/raw/health")) {
            APP.get(path).isProblem(401, "token_missing");
        }
        APP.as(IDP.token(), "/missing").hasStatus(404);
        APP.as(IDP.token(), "/raw/class").isUser("ada");
    }

    @Test
    void aPreflightReachesNoOtherServlet() {
        assertThat(new Browser()
                        .send(
                                "OPTIONS",
                                APP.url + "/raw/x",
                                null,
                                "Origin",
                                APP.url,
                                "Access-Control-Request-Method",
                                "GET")
                        .hasStatus(200)
                        .body())
                .isEmpty();
    }

    @Test
    void staticFilesFollowThePatternsAndMayBeForwardedTo() {
        APP.get("/page/pages.css").hasStatus(200);
        APP.get("/AuthInfo.class").hasStatus(401);
        APP.get("/forward/file").hasStatus(200);
    }

    @Test
    void authenticationComesBeforeTheBodyAndErrorsStayErrors() {
        post("/body", "{broken", "Content-Type", "application/json").hasStatus(401);
        post("/body", "{broken", "Content-Type", "application/json", "Authorization", "Bearer " + IDP.token())
                .hasStatus(400);
        APP.get("/class/throws").hasStatus(500);
    }

    @Test
    void springSecuritysOwnWaysWork() {
        assertThat(APP.as(IDP.token("scope", "read FACTOR_PASSWORD"), "/principal")
                        .json())
                .isEqualTo(map(
                        "username",
                        "ada",
                        "name",
                        "ada",
                        "authorities",
                        List.of("SCOPE_read", "SCOPE_FACTOR_PASSWORD", "FACTOR_BEARER")));
        APP.as(IDP.token("scope", "read"), "/scoped").hasStatus(200);
        APP.as(IDP.token("scope", "write"), "/scoped").isProblem(403, "access_denied");
        APP.get("/scoped").isProblem(401, "token_missing");
        APP.as(IDP.token("exp", 1), "/scoped").isProblem(401, "token_expired");
        APP.as(IDP.token(), "/async").isUser("ada");
        APP.get("/insists").isProblem(401, "token_missing");
        String token = IDP.token();
        assertThat(APP.as(token, "/authentication").isUser("ada").body()).doesNotContain(token);
    }

    @Test
    void itFailsClosedWhenMvcPicksAStricterHandlerThanExpected() {
        APP.get("/items/7?rewrite").isProblem(401, "token_missing");
        APP.get("/optional?rewrite").isProblem(401, "token_missing");
        APP.as(IDP.token(), "/optional?rewrite").isUser("ada");
    }

    @Test
    void theDefaultCanBeOptionalAndTheBodyReplaced() {
        RefusalBody body = (problem, request, response) ->
                response.getWriter().write("no: " + problem.getProperties().get("code"));
        try (TestApp app = builder()
                .with(Open.class, Conditions.class)
                .properties(
                        "lanyard.authenticate-all",
                        "false",
                        "spring.mvc.apiversion.use.header",
                        "Version",
                        "spring.mvc.apiversion.required",
                        "false")
                .bean("body", body)
                .start()) {
            app.get("/items/drafts").isAnonymous();
            app.as(IDP.token(), "/items/drafts").isUser("ada");
            Reply refused = app.get("/class/method").hasStatus(401);
            assertThat(refused.body()).isEqualTo("no: token_missing");
            assertThat(refused.header("WWW-Authenticate")).startsWith("Bearer");
        }
    }

    @AuthOptional
    @Retention(RetentionPolicy.RUNTIME)
    @interface Greeting {}

    @AuthExcepted
    @RestController
    static class Open {

        @GetMapping("/class")
        Object inherited(@Nullable AuthInfo user) {
            return Routes.show(user);
        }

        @AuthRequired
        @GetMapping({"/class/method", "/listed/annotated"})
        Object own(@Nullable AuthInfo user) {
            return Routes.show(user);
        }

        @Greeting
        @GetMapping("/class/meta")
        Object meta(@Nullable AuthInfo user) {
            return Routes.show(user);
        }

        @AuthExcepted
        @AuthRequired
        @GetMapping("/class/both")
        Object both(@Nullable AuthInfo user) {
            return Routes.show(user);
        }

        @GetMapping("/class/throws")
        void fails() {
            throw new IllegalStateException("expected by the test");
        }
    }

    @AuthExcepted
    interface OpenFace {
        @GetMapping("/face/open")
        Object open(@Nullable AuthInfo user);
    }

    interface ClosedFace {
        @GetMapping("/face/closed")
        Object open(Optional<AuthInfo> user);
    }

    @RestController
    static class TwoFaces implements OpenFace, ClosedFace {

        @Override
        public Object open(@Nullable AuthInfo user) {
            return Routes.show(user);
        }

        @Override
        public Object open(Optional<AuthInfo> user) {
            return Routes.show(user.orElse(null));
        }
    }

    @RestController
    static class Conditions {

        @GetMapping({"/items/drafts", "/by-param", "/by-header", "/listed/plain", "/health"})
        Object plain(@Nullable AuthInfo user) {
            return Routes.show(user);
        }

        @AuthExcepted
        @GetMapping("/items/{id}")
        Object item(@Nullable AuthInfo user) {
            return Routes.show(user);
        }

        @AuthExcepted
        @GetMapping(path = "/by-param", params = "public")
        Object byParam(@Nullable AuthInfo user) {
            return Routes.show(user);
        }

        @AuthExcepted
        @GetMapping(path = "/by-header", headers = "X-Public")
        Object byHeader() {
            return map();
        }

        @AuthExcepted
        @GetMapping(path = "/versioned", version = "1")
        Object first() {
            return map();
        }

        @GetMapping(path = "/versioned", version = "2")
        Object second() {
            return map();
        }
    }

    @RestController
    static class Arguments {

        @PostMapping("/body")
        Object body(@RequestBody Map<String, Object> body) {
            return body;
        }

        @GetMapping("/principal")
        Object principal(@AuthenticationPrincipal AuthInfo user, Principal principal, Authentication authentication) {
            return map(
                    "username",
                    user.username(),
                    "name",
                    principal.getName(),
                    "authorities",
                    authentication.getAuthorities().stream()
                            .map(GrantedAuthority::getAuthority)
                            .toList());
        }

        @GetMapping("/authentication")
        Object authentication(Authentication authentication) {
            return authentication;
        }

        @AuthOptional
        @PreAuthorize("hasAuthority('SCOPE_read')")
        @GetMapping("/scoped")
        void scoped(Writer writer) throws IOException {
            writer.write("{}");
        }

        @AuthOptional
        @GetMapping("/insists")
        Object insists(AuthInfo user) {
            return Routes.show(user);
        }

        @GetMapping("/async")
        Callable<Object> async() {
            return () -> Routes.show((AuthInfo)
                    SecurityContextHolder.getContext().getAuthentication().getPrincipal());
        }
    }

    @AuthExcepted
    @Controller
    static class Forwards {

        @GetMapping("/forward/me")
        String me() {
            return "forward:/items/drafts";
        }

        @GetMapping("/forward/file")
        String file() {
            return "forward:/AuthInfo.class";
        }
    }

    static class Elsewhere {

        @Bean
        RouterFunction<ServerResponse> functions() {
            return RouterFunctions.route(
                    request -> request.path().startsWith("/fn"),
                    request -> ServerResponse.ok()
                            .body(map(
                                    "username",
                                    request.principal().map(Principal::getName).orElse(null))));
        }

        @Bean
        ServletRegistrationBean<HttpServlet> raw() {
            return new ServletRegistrationBean<>(
                    new HttpServlet() {
                        @Override
                        protected void service(HttpServletRequest request, HttpServletResponse response)
                                throws IOException {
                            response.getWriter().write(json(map("username", request.getRemoteUser())));
                        }
                    },
                    "/raw/*");
        }

        /** Runs after Spring Security, and changes where MVC will go. */
        @Bean
        Filter rewriter() {
            return (request, response, chain) -> chain.doFilter(
                    request.getParameter("rewrite") == null
                            ? request
                            : new HttpServletRequestWrapper((HttpServletRequest) request) {
                                @Override
                                public String getRequestURI() {
                                    return "/items/drafts";
                                }
                            },
                    response);
        }
    }
}
