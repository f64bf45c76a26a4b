package dev.lanyard.origin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.AuthExcepted;
import dev.lanyard.AuthInfo;
import dev.lanyard.AuthOptional;
import dev.lanyard.Authenticator;
import dev.lanyard.autoconfigure.LanyardConfigurer;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.Routes;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpSession;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.annotation.Order;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.context.HttpSessionSecurityContextRepository;
import org.springframework.web.bind.annotation.CrossOrigin;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.cors.CorsConfiguration;
import org.springframework.web.filter.CorsFilter;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.config.annotation.CorsRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** Origins that only the application's CORS configuration names, and routes that any site may post to. */
class OtherSitesTests {

    private static final String SPA = "https://spa.example";
    private static final String READER = "https://reader.example";
    private static final String SHOP = "https://pay.example";
    private static final TestClock CLOCK = new TestClock();

    @AutoClose
    private static final TestProvider IDP = new TestProvider(CLOCK);

    @AutoClose
    private static final TestApp APP = TestApp.on(CLOCK)
            .loginAt(IDP)
            .with(Handlers.class, Cors.class)
            .properties(
                    "lanyard.origins.except-routes",
                    "POST /paid/**, /.oauthLogout, /old/paid",
                    "lanyard.optional-routes",
                    "/old/**",
                    "lanyard.token.sources",
                    "X-Proxy-Token, Authorization: Bearer")
            .bean("proxyUser", (Authenticator) request -> request.getHeader("X-User") == null
                    ? null
                    : AuthInfo.builder("proxy", "di").build())
            .start();

    private final Browser browser = APP.login();

    private Reply post(String path, String origin) {
        return browser.post(APP.url + path, "Origin", origin);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/mvc/me", "/annotated", "/filtered/me"})
    void anOriginThatIsNamedWithCredentialsUsesTheSession(String path) {
        Reply reply = post(path, SPA).isUser("ada");

        assertThat(reply.header("Access-Control-Allow-Origin")).isEqualTo(SPA);
        new Browser()
                .send("OPTIONS", APP.url + path, null, "Origin", SPA, "Access-Control-Request-Method", "POST")
                .hasStatus(200);
        post(path, SPA + ".evil.example").isProblem(403, "origin_forbidden");
    }

    @Test
    void itIsNamedForItsRoutesAloneAndMayBeReturnedTo() {
        post("/me", SPA).isProblem(403, "origin_forbidden");
        APP.get("/.oauthRedirect?requestedUrl=" + SPA + "/inbox").hasStatus(302);
        APP.get("/.oauthRedirect?requestedUrl=" + READER).hasStatus(403);
    }

    @Test
    void anOriginThatIsNamedWithoutCredentialsNeedsAToken() {
        post("/public/me", READER).isProblem(403, "origin_forbidden");
        new Browser()
                .post(APP.url + "/public/me", "Origin", READER, "X-Proxy-Token", IDP.token())
                .isProblem(401, "token_missing");
        new Browser()
                .post(APP.url + "/public/me", "Origin", READER, "Authorization", "Bearer " + IDP.token("sub", "bo"))
                .isUser("bo");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/wildcard/me", "/echo/me"})
    void aWildcardOrAnEchoNamesNobody(String path) {
        post(path, SPA).isProblem(403, "origin_forbidden");
    }

    @ParameterizedTest
    @ValueSource(strings = {SHOP, "null"})
    void anySitePostsToAnExceptedRouteWithoutCookies(String origin) {
        Reply reply = post("/paid/1", origin).hasStatus(200);

        assertThat(reply.body()).isEqualTo("nobody, no cookies");
        assertThat(reply.header("Access-Control-Allow-Origin")).isNull();
        post("/paid/forward", origin).isProblem(401, "token_missing");
        post("/paid/me", origin).isProblem(401, "token_missing");
    }

    @ParameterizedTest
    @ValueSource(strings = {"X-Proxy-Token", "Authorization", "X-User"})
    void whatAProxyMadeOfACookieCountsForNothingThere(String header) {
        String value = (header.equals("Authorization") ? "Bearer " : "") + IDP.token();

        new Browser().post(APP.url + "/paid/me", header, value).hasStatus(200);
        new Browser().post(APP.url + "/paid/me", header, value, "Origin", SHOP).isProblem(401, "token_missing");
    }

    @Test
    void aCorsFilterNamesItsOriginsOnlyWhereItRuns() {
        post("/widget/me", SHOP).isUser("ada");
        post("/me", SHOP).isProblem(403, "origin_forbidden");
    }

    @Test
    void theExceptionEndsAtItsRoutes() {
        assertThat(browser.post(APP.url + "/paid/1", "Sec-Fetch-Site", "cross-site")
                        .body())
                .isEqualTo("nobody, no cookies");
        assertThat(post("/paid/1", APP.url).body()).isEqualTo("ada, cookies");
        browser.send("PUT", APP.url + "/paid/1", null, "Origin", SHOP).isProblem(403, "origin_forbidden");
        browser.send("OPTIONS", APP.url + "/old/paid", null, "Origin", SHOP, "Access-Control-Request-Method", "POST")
                .hasStatus(403);
        post("/.oauthLogout", SHOP).isProblem(403, "origin_forbidden");
    }

    @Test
    void anHttpSessionCountsForNothingThereEither() {
        Browser old = new Browser();
        old.get(APP.url + "/old/login").hasStatus(200);

        assertThat(old.get(APP.url + "/old/paid").body()).isEqualTo("cy, cookies");
        assertThat(old.post(APP.url + "/old/paid", "Origin", SHOP)
                        .hasStatus(200)
                        .body())
                .isEqualTo("nobody, no cookies");
    }

    @Test
    void anOriginThatIsNamedWithoutCookiesStillNeedsACsrfToken() {
        new Browser().post(APP.url + "/old/form", "Origin", READER).hasStatus(403);
    }

    @RestController
    static class Handlers {

        @RequestMapping({"/mvc/me", "/widget/me", "/filtered/me", "/public/me", "/wildcard/me", "/echo/me", "/paid/me"})
        Map<String, Object> me(AuthInfo user) {
            return Routes.show(user);
        }

        @CrossOrigin(origins = SPA, allowCredentials = "true")
        @PostMapping("/annotated")
        Map<String, Object> annotated(AuthInfo user) {
            return Routes.show(user);
        }

        @AuthOptional
        @RequestMapping({"/paid/1", "/old/paid", "/old/form"})
        String paid(Optional<AuthInfo> user, HttpServletRequest request) {
            boolean cookies = request.getCookies() != null
                    || request.getHeader("Cookie") != null
                    || request.getSession(false) != null;
            return user.map(AuthInfo::username).orElse("nobody") + (cookies ? ", cookies" : ", no cookies");
        }

        @AuthExcepted
        @PostMapping("/paid/forward")
        ModelAndView forward() {
            return new ModelAndView("forward:/me");
        }

        @GetMapping("/old/login")
        void login(HttpSession session) {
            session.setAttribute(
                    HttpSessionSecurityContextRepository.SPRING_SECURITY_CONTEXT_KEY,
                    new SecurityContextImpl(new TestingAuthenticationToken("cy", "", "ROLE_user")));
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Cors implements WebMvcConfigurer {

        @Override
        public void addCorsMappings(CorsRegistry registry) {
            registry.addMapping("/mvc/**").allowedOrigins(SPA).allowCredentials(true);
            registry.addMapping("/old/form").allowedOrigins(READER);
            registry.addMapping("/public/**").allowedOrigins(READER);
            registry.addMapping("/wildcard/**")
                    .allowedOriginPatterns("https://*.example")
                    .allowCredentials(true);
        }

        @Bean
        FilterRegistrationBean<? extends Filter> widget() {
            CorsConfiguration configuration = new CorsConfiguration();
            configuration.addAllowedOrigin(SHOP);
            configuration.addAllowedMethod("POST");
            configuration.setAllowCredentials(true);
            FilterRegistrationBean<CorsFilter> registration =
                    new FilterRegistrationBean<>(new CorsFilter(request -> configuration));
            registration.addUrlPatterns("/widget/*");
            return registration;
        }

        @Bean
        @Order(1)
        SecurityFilterChain filtered(HttpSecurity http) {
            return http.securityMatcher("/filtered/**", "/echo/**")
                    .with(LanyardConfigurer.lanyard())
                    .cors(cors -> cors.configurationSource(request -> {
                        CorsConfiguration configuration = new CorsConfiguration();
                        configuration.addAllowedOrigin(
                                request.getRequestURI().startsWith("/echo") ? request.getHeader("Origin") : SPA + "/");
                        configuration.addAllowedMethod("POST");
                        configuration.setAllowCredentials(true);
                        return configuration;
                    }))
                    .build();
        }

        @Bean
        @Order(2)
        SecurityFilterChain old(HttpSecurity http) {
            return http.securityMatcher("/old/**")
                    .with(LanyardConfigurer.lanyard().keepSessions())
                    .build();
        }
    }
}
