package dev.lanyard.origin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.OriginPolicy;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.core.Ordered;
import org.springframework.web.bind.annotation.CrossOrigin;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestMethod;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.cors.CorsConfiguration;
import org.springframework.web.cors.CorsConfigurationSource;
import org.springframework.web.filter.CorsFilter;
import org.springframework.web.servlet.config.annotation.CorsRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

class OriginTests {

    private static final String ALLOW = "Access-Control-Allow-Origin";
    private static final String CREDENTIALS = "Access-Control-Allow-Credentials";
    private static final String EXACT = "https://exact.example";
    private static final TestClock CLOCK = new TestClock();

    @AutoClose
    private static final TestProvider IDP = new TestProvider(CLOCK);

    @AutoClose
    private static final TestApp APP = builder()
            .env(
                    "UI_URL",
                    "https://ui.example/app",
                    "VALID_ORIGIN_HOSTS",
                    "Host.Example",
                    "VALID_ORIGIN_SUFFIXES",
                    ".campus.example")
            .properties("lanyard.origins.credentials", "capacitor://app", "lanyard.origins.allowed", "capacitor://app")
            .bean("policy", (OriginPolicy) "https://bean.example"::equals)
            .start();

    private static TestApp.Builder builder() {
        return TestApp.on(CLOCK)
                .loginAt(IDP)
                .env("OAUTH_COOKIE_NAME", "lanyard", "VALID_ORIGINS", EXACT + "/, https://second.example");
    }

    @Test
    void aTokenThatAProxyAddsDoesNotExcuseAMissingOrigin() {
        try (TestApp app =
                builder().properties("lanyard.token.sources", "x-proxy-token").start()) {
            post(app, "Sec-Fetch-Site", "same-origin", "x-proxy-token", IDP.token())
                    .isUser("ada");
            post(app, "Sec-Fetch-Site", "cross-site", "x-proxy-token", IDP.token())
                    .isProblem(403, "origin_forbidden");
        }
    }

    @Test
    void aPolicyCanDecideByTheRequest() {
        OriginPolicy policy = new OriginPolicy() {
            @Override
            public boolean allows(String origin) {
                return false;
            }

            @Override
            public boolean allows(String origin, HttpServletRequest request) {
                return request.getRequestURI().equals("/open");
            }
        };
        try (TestApp own = builder().bean("policy", policy).start()) {
            own.get("/open", "Origin", "https://elsewhere.example").hasStatus(200);
            own.get("/optional", "Origin", "https://elsewhere.example").isProblem(403, "origin_forbidden");
        }
    }

    private static Reply post(TestApp app, String... headers) {
        Browser browser = new Browser();
        browser.cookies.put("lanyard", IDP.token());
        return browser.post(app.url + "/me", headers);
    }

    private static Reply preflight(TestApp app, String path, String origin) {
        return new Browser()
                .send(
                        "OPTIONS",
                        app.url + path,
                        null,
                        "Origin",
                        origin,
                        "Access-Control-Request-Method",
                        "PUT",
                        "Access-Control-Request-Headers",
                        "authorization");
    }

    @ParameterizedTest
    @CsvSource({
        "http://127.0.0.1:5173,",
        "https://exact.example,",
        "http://host.example:81,",
        "https://campus.example,",
        "https://a.b.campus.example,",
        "https://bean.example,",
        "https://ui.example:8443,",
        "https://ui.example,true",
        "capacitor://app,true"
    })
    void allowedOriginsGetCorsHeadersOnRefusalsToo(String origin, String credentials) {
        for (Reply reply : List.of(
                post(APP, "Origin", origin).isUser("ada"),
                APP.get("/me", "Origin", origin).hasStatus(401),
                preflight(APP, "/me", origin).hasStatus(200))) {
            assertThat(reply.headers().allValues(ALLOW)).containsExactly(origin);
            assertThat(reply.header(CREDENTIALS)).isEqualTo(credentials);
            assertThat(reply.headers().allValues("Vary")).contains("Origin");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "https://elsewhere.example",
                "http://exact.example",
                "https://exact.example:444",
                "https://notcampus.example",
                "https://campus.example.org",
                "https://sub.host.example",
                "https://exact.example@elsewhere.example",
                "https://exact.example/",
                "null",
                "junk"
            })
    void otherOriginsAreRefusedEverywhere(String origin) {
        for (Reply reply : List.of(
                post(APP, "Origin", origin), APP.get("/open", "Origin", origin), preflight(APP, "/me", origin))) {
            assertThat(reply.isProblem(403, "origin_forbidden").header(ALLOW)).isNull();
        }
    }

    @Test
    void withoutAnOriginTheFetchSiteDecidesOnWritesWithCookies() {
        post(APP).isUser("ada");
        post(APP, "Sec-Fetch-Site", "same-origin").isUser("ada");
        post(APP, "Sec-Fetch-Site", "same-origin", "Origin", "null").isUser("ada");
        post(APP, "Sec-Fetch-Site", "same-site").isProblem(403, "origin_forbidden");
        post(APP, "Sec-Fetch-Site", "cross-site").isProblem(403, "origin_forbidden");
        post(APP, "Sec-Fetch-Site", "cross-site", "Authorization", "Bearer " + IDP.token())
                .isUser("ada");
        APP.get("/optional", "Sec-Fetch-Site", "cross-site", "Cookie", "lanyard=" + IDP.token())
                .isUser("ada");
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void skippingTheCheckWarnsAndLeavesReturnUrlsAndCredentialsAlone(CapturedOutput log) {
        try (TestApp app = builder()
                .env("SKIP_ORIGIN_CHECK", "1")
                .properties("lanyard.origins.credentials", "*")
                .start()) {
            assertThat(post(app, "Origin", "https://elsewhere.example")
                            .isUser("ada")
                            .header(CREDENTIALS))
                    .isNull();
            assertThat(post(app, "Origin", EXACT).header(CREDENTIALS)).isEqualTo("true");
            app.get("/.oauthRedirect?requestedUrl=https://elsewhere.example").hasStatus(403);
            assertThat(log).contains("SKIP_ORIGIN_CHECK is set");
        }
    }

    @ParameterizedTest
    @ValueSource(classes = {MvcCors.class, SourceCors.class, FilterCors.class, AnnotatedCors.class})
    void anApplicationsOwnCorsTakesOverButNotTheOriginCheck(Class<?> configuration) {
        try (TestApp app = builder().with(configuration).start()) {
            String path = configuration == AnnotatedCors.class ? "/annotated" : "/me";
            assertThat(preflight(app, path, EXACT).hasStatus(200).header("Access-Control-Max-Age"))
                    .isEqualTo("7");
            assertThat(app.get(path, "Origin", EXACT).hasStatus(401).headers().allValues(ALLOW))
                    .containsExactly(EXACT);
            assertThat(app.get(path, "Origin", EXACT, "Authorization", "Bearer " + IDP.token())
                            .hasStatus(200)
                            .headers()
                            .allValues(ALLOW))
                    .containsExactly(EXACT);
            assertThat(preflight(app, path, "https://second.example")
                            .hasStatus(403)
                            .header(ALLOW))
                    .isNull();
            app.get(path, "Origin", "https://any.unlisted.example").isProblem(403, "origin_forbidden");
        }
    }

    private static CorsConfiguration own() {
        CorsConfiguration configuration = new CorsConfiguration();
        configuration.setAllowedOrigins(List.of(EXACT));
        configuration.addAllowedOriginPattern("https://*.unlisted.example");
        configuration.addAllowedMethod("*");
        configuration.addAllowedHeader("*");
        configuration.setMaxAge(7L);
        return configuration;
    }

    static class MvcCors implements WebMvcConfigurer {
        @Override
        public void addCorsMappings(CorsRegistry registry) {
            registry.addMapping("/**").allowedMethods("*").combine(own());
        }
    }

    static class SourceCors {
        @Bean
        CorsConfigurationSource corsConfigurationSource() {
            return request -> own();
        }
    }

    static class FilterCors {
        @Bean
        FilterRegistrationBean<CorsFilter> corsFilter() {
            FilterRegistrationBean<CorsFilter> filter = new FilterRegistrationBean<>(new CorsFilter(request -> own()));
            filter.setOrder(Ordered.HIGHEST_PRECEDENCE);
            return filter;
        }
    }

    @RestController
    static class AnnotatedCors {
        @CrossOrigin(
                origins = EXACT,
                originPatterns = "https://*.unlisted.example",
                methods = {RequestMethod.GET, RequestMethod.PUT},
                maxAge = 7)
        @RequestMapping("/annotated")
        String annotated() {
            return "{}";
        }
    }
}
