package dev.lanyard.route;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.AuthExcepted;
import dev.lanyard.AuthRequired;
import dev.lanyard.RoleProvider;
import dev.lanyard.autoconfigure.LanyardConfigurer;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.Values;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseBody;
import org.springframework.web.servlet.config.annotation.ResourceHandlerRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.servlet.resource.PathResourceResolver;
import org.springframework.web.servlet.resource.ResourceUrlProvider;
import org.springframework.web.util.HtmlUtils;

/** An application with pages and no annotations, secured by settings alone. */
class ServerRenderedTests {

    private static final TestClock CLOCK = new TestClock();

    @AutoClose
    private static final TestProvider IDP = new TestProvider(CLOCK);

    @AutoClose
    private static final TestApp APP = TestApp.on(CLOCK)
            .loginAt(IDP)
            .enable("actuator")
            .enable("thymeleaf")
            .with(Pages.class)
            .bean("roles", (RoleProvider) user -> user.username().equals("root") ? List.of("ops") : List.of())
            .properties(
                    "spring.web.resources.static-locations",
                    "classpath:/site/public/",
                    "spring.web.resources.chain.strategy.content.enabled",
                    "true",
                    "spring.web.resources.chain.strategy.fixed.enabled",
                    "true",
                    "spring.web.resources.chain.strategy.fixed.paths",
                    "/private/**,/v1/**",
                    "spring.web.resources.chain.strategy.fixed.version",
                    "v1",
                    "spring.web.resources.chain.strategy.content.paths",
                    "/css/**",
                    "spring.thymeleaf.prefix",
                    "classpath:/site/templates/",
                    "management.endpoints.web.exposure.include",
                    "health,loggers,info,beans",
                    "lanyard.except-static-files",
                    "true",
                    "lanyard.login-routes",
                    "/**, /private/*.txt, /docs/internal/**, /tie, /actuator/loggers",
                    "lanyard.optional-routes",
                    "/menu, /tie, /actuator/*",
                    "lanyard.except-routes",
                    "/docs/**, /actuator/**, /actuator/info",
                    "lanyard.actuator.roles",
                    "ops")
            .start();

    private static Browser login(String user) {
        IDP.user = user;
        return APP.login();
    }

    @ParameterizedTest
    @CsvSource({
        "/, 200",
        "/css/site.css, 200",
        "/index.html, 200",
        "/css/missing.css, 302",
        "/css/, 302",
        "/private/report.txt, 302",
        "/private/report.txt/, 302",
        "/v1/private/report.txt, 302",
        "/private/%72eport.txt, 302",
        "/spa/anything, 302",
        "/spa/index.html, 200",
        "/spa/admin/index.html, 302",
        "/en/css/site.css, 200",
        "/en/private/report.txt, 302",
        "/by-a-filter, 302",
        "/css/report.css, 302",
        "/owners, 302",
        "/docs/intro, 200",
        "/docs/internal/plan, 302",
        "/docs/INTERNAL/plan, 302",
        "/tie, 302",
        "/open, 200",
        "/optional, 200"
    })
    void theMostSpecificPatternDecidesAndOnlyRealFilesAreOpen(String path, int status) {
        APP.get(path, Browser.NAVIGATION).hasStatus(status);
    }

    @Test
    void aFileIsOpenUnderItsVersionedNameAndOnlyForReading() {
        String versioned = APP.context
                .getBean("mvcResourceUrlProvider", ResourceUrlProvider.class)
                .getForLookupPath("/css/site.css");

        assertThat(versioned).startsWith("/css/site-");
        APP.get(versioned).hasStatus(200);
        new Browser().post(APP.url + "/css/site.css").isProblem(401, "token_missing");
    }

    @Test
    void theWelcomePageIsClosedWithItsFile() {
        try (TestApp app = TestApp.on(CLOCK)
                .loginAt(IDP)
                .properties(
                        "spring.web.resources.static-locations",
                        "classpath:/site/public/",
                        "lanyard.except-static-files",
                        "true",
                        "lanyard.login-routes",
                        "/index.html")
                .start()) {
            app.get("/", Browser.NAVIGATION).hasStatus(302);
            app.get("/css/site.css").hasStatus(200);
        }
    }

    @Test
    void anUnannotatedHandlerLogsInAndComesBack() {
        assertThat(new Browser()
                        .visit(APP.url + "/owners?name=a")
                        .hasStatus(200)
                        .url())
                .isEqualTo(APP.url + "/owners?name=a");
        APP.get("/owners").isProblem(401, "token_missing");
    }

    @ParameterizedTest
    @CsvSource({"/owners?page=2, /owners?page=2", "https://elsewhere.example/, /"})
    void aRefusedFormGetsAPageThatLeadsBackToIt(String referer, String wayBack) {
        Browser browser = new Browser();
        Reply page = browser.post(
                        APP.url + "/owners",
                        "Accept",
                        "text/html",
                        "Sec-Fetch-Mode",
                        "navigate",
                        "Referer",
                        referer.startsWith("/") ? APP.url + referer : referer)
                .hasStatus(401);

        assertThat(page.header("Content-Type")).isEqualTo("text/html;charset=UTF-8");
        assertThat(page.header("WWW-Authenticate")).startsWith("Bearer");
        assertThat(browser.visit(linkIn(page)).hasStatus(200).url()).isEqualTo(APP.url + wayBack);
    }

    @Test
    void aUserWhoMayNotGetsAPageAndAWayToBeSomebodyElse() {
        Reply page = login("ada")
                .get(APP.url + "/admin?q=%22%3E%3Cscript%3E", Browser.NAVIGATION)
                .hasStatus(403);

        assertThat(page.body()).contains("<code>access_denied</code>").doesNotContain("<script>");
        assertThat(linkIn(page)).endsWith("&prompt=login");
    }

    @Test
    void programsAndTokensGetNoLinkToALogin() {
        new Browser()
                .post(APP.url + "/owners", "Accept", "text/html, image/gif, image/jpeg, */*; q=0.2")
                .isProblem(401, "token_missing");
        assertThat(APP.get("/owners", "Accept", "text/html", "Authorization", "Bearer bad")
                        .hasStatus(401)
                        .body())
                .contains("<code>token_invalid</code>")
                .doesNotContain("href");
    }

    @Test
    void htmxIsToldWhereToLogIn() {
        Reply fragment = APP.get("/owners", "HX-Request", "true", "HX-Current-URL", APP.url + "/docs/intro")
                .isProblem(401, "token_missing");
        Reply boosted = APP.get(
                "/owners", "HX-Request", "true", "HX-Boosted", "true", "HX-Current-URL", APP.url + "/docs/intro");
        Reply foreign = new Browser()
                .post(APP.url + "/owners", "HX-Request", "true", "HX-Current-URL", "https://elsewhere.example/");

        assertThat(Stream.of(fragment, boosted, foreign)
                        .map(reply ->
                                Values.queryOf(reply.header("HX-Redirect")).get("requestedUrl")))
                .containsExactly(APP.url + "/docs/intro", APP.url + "/owners", APP.url + "/");
        assertThat(APP.get("/required", "HX-Request", "true").hasStatus(401).header("HX-Redirect"))
                .isNull();
    }

    @ParameterizedTest
    @ValueSource(strings = {"/actuator", "/actuator/loggers", "/actuator/loggers/ROOT", "/actuator/beans"})
    void actuatorNeedsItsRoleWhateverAWildcardOpens(String path) {

        APP.get(path).hasStatus(401);
        APP.as(IDP.token("sub", "ada"), path).isProblem(403, "access_denied");
        APP.as(IDP.token("sub", "root"), path).hasStatus(200);
    }

    @Test
    void healthAndAnEndpointThatIsListedByNameStayOpen() {
        APP.get("/actuator/health").hasStatus(200);
        APP.get("/actuator/info").hasStatus(200);
    }

    @Test
    void actuatorsRoleHoldsOnAManagementPortAndInAChainWithoutLanyard() {
        try (TestApp app = TestApp.on(CLOCK)
                .loginAt(IDP)
                .enable("actuator")
                .with(OpenBeans.class)
                .bean("roles", (RoleProvider) user -> user.username().equals("root") ? List.of("ops") : List.of())
                .properties(
                        "management.server.port",
                        "0",
                        "management.server.address",
                        "127.0.0.1",
                        "management.endpoints.web.exposure.include",
                        "health,loggers,beans",
                        "lanyard.actuator.roles",
                        "ROLE_ops")
                .start()) {
            String url = "http://127.0.0.1:" + app.context.getEnvironment().getProperty("local.management.port")
                    + "/actuator";

            new Browser().get(url + "/health").hasStatus(200);
            new Browser().get(url + "/beans").hasStatus(401);
            new Browser()
                    .get(url + "/loggers", "Authorization", "Bearer " + IDP.token("sub", "ada"))
                    .hasStatus(403);
            new Browser()
                    .get(url + "/loggers", "Authorization", "Bearer " + IDP.token("sub", "root"))
                    .hasStatus(200);
        }
    }

    @Test
    void aTemplateShowsTheLinksThatItsUserCanFollow() {
        assertThat(linksFor(new Browser()))
                .containsExactly("/open", "/docs/intro", "/css/site.css", "/.oauthRedirect", "/chain/open");
        assertThat(linksFor(login("ada")))
                .containsExactly(
                        "/open",
                        "/docs/intro",
                        "/css/site.css",
                        "/.oauthRedirect",
                        "/chain/open",
                        "/owners",
                        "POST /owners",
                        "/docs/intro?edit");
        assertThat(linksFor(login("root"))).hasSize(11).endsWith("/admin", "/actuator/beans", "/chain/ops");
    }

    private static List<String> linksFor(Browser browser) {
        return Pattern.compile("<li>(.*?)</li>")
                .matcher(browser.get(APP.url + "/menu").hasStatus(200).body())
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    private static String linkIn(Reply page) {
        return HtmlUtils.htmlUnescape(page.body().replaceFirst("(?s).*class=\"button\" href=\"([^\"]*)\".*", "$1"));
    }

    @Controller
    static class Pages {

        @GetMapping("/menu")
        String menu() {
            return "menu";
        }

        @ResponseBody
        @RequestMapping({"/owners", "/docs/**", "/tie", "/css/report.css", "/chain/ops"})
        String page() {
            return "A page";
        }

        @AuthExcepted
        @ResponseBody
        @GetMapping("/chain/open")
        String open() {
            return "A page";
        }

        @AuthRequired
        @ResponseBody
        @GetMapping(
                path = {"/required", "/docs/intro"},
                params = "edit")
        String edit() {
            return "A page";
        }

        @AuthRequired
        @ResponseBody
        @GetMapping("/required")
        String required() {
            return "A page";
        }

        @PreAuthorize("hasRole('ops')")
        @ResponseBody
        @GetMapping("/admin")
        String admin() {
            return "A page";
        }

        @Bean
        static FilterRegistrationBean<Filter> withoutLanguage() {
            FilterRegistrationBean<Filter> rewriter = new FilterRegistrationBean<>(
                    (request, response, chain) -> request.getRequestDispatcher(((HttpServletRequest) request)
                                    .getRequestURI()
                                    .substring("/en".length()))
                            .forward(request, response));
            rewriter.addUrlPatterns("/en/*");
            rewriter.setOrder(Ordered.HIGHEST_PRECEDENCE);
            return rewriter;
        }

        @Bean
        static WebMvcConfigurer singlePageApp() {
            return new WebMvcConfigurer() {
                @Override
                public void addResourceHandlers(ResourceHandlerRegistry registry) {
                    registry.addResourceHandler("/spa/**")
                            .addResourceLocations("classpath:/site/public/")
                            .resourceChain(true)
                            .addResolver(new PathResourceResolver() {
                                @Override
                                protected org.springframework.core.io.Resource getResource(
                                        String path, org.springframework.core.io.Resource location) throws IOException {
                                    return location.createRelative("index.html");
                                }
                            });
                }
            };
        }

        @Bean
        static SecurityFilterChain chain(HttpSecurity http) {
            return http.securityMatcher("/chain/**")
                    .with(LanyardConfigurer.lanyard())
                    .authorizeHttpRequests(rules -> rules.requestMatchers(LanyardConfigurer.openRoutes())
                            .permitAll()
                            .anyRequest()
                            .hasRole("ops"))
                    .build();
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class OpenBeans {

        @Bean
        SecurityFilterChain legacy(HttpSecurity http) {
            return http.securityMatcher(request -> request.getRequestURI().endsWith("/beans"))
                    .authorizeHttpRequests(rules -> rules.anyRequest().permitAll())
                    .build();
        }
    }
}
