package dev.lanyard.login;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lanyard.AuthOptional;
import dev.lanyard.StepUp;
import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.SharedCookies;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.Values;
import dev.lanyard.route.RouteAnnotations;
import dev.lanyard.support.InvalidSetting;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.web.servlet.ServletRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.security.web.authentication.www.BasicAuthenticationFilter;
import org.springframework.web.HttpRequestHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;

class StepUpTests {

    private static final TestClock CLOCK = new TestClock();

    @AutoClose
    private static final TestProvider IDP = new TestProvider(CLOCK);

    @AutoClose
    private static final TestApp APP = TestApp.on(CLOCK)
            .loginAt(IDP)
            .with(Handlers.class, Vault.class)
            .properties(
                    "lanyard.issuers[0].iss",
                    IDP.iss,
                    "lanyard.issuers[0].login.parameters.acr_values",
                    "silver",
                    "lanyard.issuers[0].login.parameters.max_age",
                    "9000",
                    "lanyard.api-keys[0].name",
                    "robot",
                    "lanyard.api-keys[0].key",
                    "k".repeat(20),
                    "lanyard.except-routes",
                    "/whole")
            .start();

    @BeforeEach
    void logInWeakly() {
        IDP.reset();
        IDP.idClaims = new Object[] {"acr", "silver", "auth_time", CLOCK.seconds()};
    }

    /** From now on the provider gives what it is asked for. */
    private static void obey() {
        IDP.routes.put("/authorize", call -> {
            IDP.idClaims = new Object[] {"acr", call.get("acr_values").split(" ", -1)[0], "auth_time", CLOCK.seconds()};
            IDP.authorize(call, call.parameters());
        });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        /gold   | gold     |     | 200 |
        /gold   | platinum |     | 200 |
        /gold   | silver   |     | 401 | acr_values="gold platinum"
        /gold   | GOLD     |     | 401 | acr_values="gold platinum"
        /gold   |          |     | 401 | acr_values="gold platinum"
        /recent |          | 330 | 200 |
        /recent |          | 331 | 401 | max_age="300"
        /recent |          | -31 | 401 | max_age="300"
        /recent |          |     | 401 | max_age="300"
        /vault  | platinum | 0   | 200 |
        /vault  | gold     | 0   | 401 | acr_values="platinum", max_age="60"
        /vault  | platinum | 91  | 401 | acr_values="platinum", max_age="60"
        /whole  | gold     | 0   | 200 |
        /whole  | silver   | 0   | 401 | acr_values="gold", max_age="3600"
        /function | silver | 0   | 401 | acr_values="gold"
        """)
    void aBearerCallerGetsTheChallenge(String path, String acr, Integer age, int status, String demand) {
        Reply reply = APP.as(IDP.token("acr", acr, "auth_time", age == null ? null : CLOCK.seconds() - age), path)
                .hasStatus(status);

        if (demand != null) {
            assertThat(reply.isProblem(401, "insufficient_user_authentication").header("WWW-Authenticate"))
                    .startsWith("Bearer error=\"insufficient_user_authentication\"")
                    .contains("\", " + demand + ", resource_metadata");
        }
    }

    @Test
    void nobodyAndAnApiKeyFallShort() {
        APP.get("/gold").isProblem(401, "token_missing");
        APP.as("k".repeat(20), "/recent").isProblem(401, "insufficient_user_authentication");
    }

    @Test
    void aBrowserGoesThroughTheLoginAndComesBack() {
        Browser browser = APP.login();
        obey();

        assertThat(browser.visit(APP.url + "/gold?to=bo").hasStatus(200).url()).isEqualTo(APP.url + "/gold?to=bo");
        assertThat(IDP.last("/authorize").parameters())
                .containsEntry("acr_values", "gold platinum")
                .containsEntry("max_age", "9000");
        browser.get(APP.url + "/gold").hasStatus(200);
    }

    @Test
    void aVisitorLogsInOnlyOnce() {
        obey();

        new Browser().visit(APP.url + "/gold").hasStatus(200);
        assertThat(IDP.count("/authorize")).isOne();
    }

    @ParameterizedTest
    @ValueSource(strings = {"/gold", "/recent"})
    void aProviderThatIgnoresTheDemandGivesAnErrorPageAndKeepsTheSession(String path) {
        IDP.idClaims = new Object[] {"auth_time", CLOCK.seconds() - 1000};
        Browser browser = APP.login();

        browser.visit(APP.url + path).isErrorPage(403, "step_up_failed");
        assertThat(IDP.count("/authorize")).isEqualTo(2);
        browser.get(APP.url + "/me").isUser("ada");
    }

    @Test
    void aDemandOutsideAControllerCanBeMetToo() {
        obey();

        Browser browser = APP.login();

        browser.visit(APP.url + "/.oauthRedirect?requestedUrl=/vault&acr_values=platinum&max_age=60")
                .hasStatus(200);
    }

    @Test
    void aUserThatTheApplicationsFilterReplacesIsNotSentRoundInCircles() {
        obey();

        new Browser().visit(APP.url + "/gold?replaced").isRefusalPage(401, "insufficient_user_authentication");

        assertThat(IDP.count("/authorize")).isOne();
    }

    @Test
    void sharedCookiesCannotLendAnOldStrongLoginTheTimeOfANewWeakOne() {
        try (TestApp shared = TestApp.on(CLOCK)
                .loginAt(IDP)
                .env("OAUTH_COOKIE_NAME", "s")
                .with(Handlers.class, Vault.class)
                .start()) {
            IDP.lifetime = 3600;
            Object[] strong = {"acr", "platinum", "auth_time", CLOCK.seconds()};
            IDP.idClaims = strong;
            Browser old = shared.login();
            CLOCK.advanceSeconds(3590);
            IDP.idClaims = new Object[] {"acr", "silver", "auth_time", CLOCK.seconds()};
            Browser recent = shared.login();
            CLOCK.advanceSeconds(50);
            IDP.idClaims = strong;
            old.get(shared.url + "/me").isUser("ada");

            Browser refreshing = recent.copy();
            refreshing.cookies.put("s_rt", old.cookies.get("s_rt"));
            refreshing.cookies.put("s_at", SharedCookies.seal(IDP.token("exp", 1)));
            recent.cookies.put("s", old.cookies.get("s"));

            refreshing.get(shared.url + "/vault").isProblem(401, "insufficient_user_authentication");
            assertThat(IDP.refreshes()).isEqualTo(2);
            recent.get(shared.url + "/vault").isProblem(401, "insufficient_user_authentication");
        }
    }

    @Test
    void twoDemandsInOneRequestAreNoLoop() {
        obey();

        assertThat(new Browser()
                        .visit(APP.url + "/bronze-then-gold")
                        .hasStatus(401)
                        .body())
                .contains("acr_values=gold");
        assertThat(IDP.count("/authorize")).isOne();
    }

    @Test
    void aRefreshIsNotALoginWhateverItsTokenSays() {
        Browser browser = APP.login();
        IDP.idClaims = new Object[0];
        CLOCK.advanceSeconds(200);
        browser.get(APP.url + "/recent").hasStatus(200);

        CLOCK.advanceSeconds(200);
        IDP.idClaims = new Object[] {"auth_time", CLOCK.seconds()};
        browser.get(APP.url + "/recent").isProblem(401, "insufficient_user_authentication");
        assertThat(IDP.refreshes()).isEqualTo(2);

        browser.visit(APP.url + "/recent").hasStatus(200);
        assertThat(IDP.last("/authorize").get("max_age")).isEqualTo("300");
    }

    @Test
    void aFormAndABeansMethodGetAPageWithTheLink() {
        Browser browser = APP.login();

        assertThat(browser.post(APP.url + "/gold", Browser.NAVIGATION)
                        .hasStatus(401)
                        .body())
                .contains("acr_values=gold%20platinum");
        assertThat(browser.get(APP.url + "/vault", Browser.NAVIGATION)
                        .hasStatus(401)
                        .body())
                .contains("acr_values=platinum&amp;max_age=60");
    }

    @Test
    void aServletThatIsNoBeanHasItsOwnValuesAskedFor() {
        assertThat(Values.queryOf(APP.get("/.oauthRedirect?acr_values=copper").destination()))
                .containsEntry("acr_values", "copper");
    }

    @Test
    void aLinkCannotWeakenTheSettings() {
        assertThat(Values.queryOf(
                        APP.get("/.oauthRedirect?acr_values=tin&max_age=99999").destination()))
                .containsEntry("acr_values", "silver")
                .containsEntry("max_age", "9000");
        APP.get("/.oauthRedirect?max_age=soon").isErrorPage(400, "request_invalid");
        APP.get("/.oauthRedirect?acr_values=%22").isErrorPage(400, "request_invalid");
    }

    @ParameterizedTest
    @ValueSource(classes = {Empty.class, Spaced.class, Disjoint.class})
    void aDemandThatCannotBeMetIsAnError(Class<?> type) throws NoSuchMethodException {
        HandlerTarget target = new HandlerTarget(type.getDeclaredMethod("run"), type);

        assertThatThrownBy(() -> RouteAnnotations.read(target))
                .isInstanceOf(InvalidSetting.class)
                .hasMessageContaining("#run");
    }

    static class Empty {
        @StepUp
        void run() {}
    }

    static class Spaced {
        @StepUp(acr = "two words")
        void run() {}
    }

    @StepUp(acr = "silver")
    static class Disjoint {
        @StepUp(acr = "gold")
        void run() {}
    }

    @StepUp(
            acr = {"gold", "platinum"},
            maxAge = "1m")
    static class Vault {

        @StepUp(acr = "platinum", maxAge = "1h")
        String open() {
            return "open";
        }
    }

    @StepUp(maxAge = "1h")
    static class Whole implements HttpRequestHandler {

        @Override
        @StepUp(acr = "gold")
        public void handleRequest(HttpServletRequest request, HttpServletResponse response) {}
    }

    @StepUp(acr = "copper")
    static class Copper extends HttpServlet {}

    @AuthOptional
    @RestController
    static class Handlers {

        @Autowired
        private Vault vault;

        @Bean
        static Customizer<HttpSecurity> replacingFilter() {
            Filter replacing = (request, response, chain) -> {
                SecurityContext context = SecurityContextHolder.getContext();
                if (request.getParameter("replaced") != null && context.getAuthentication() != null) {
                    SecurityContextHolder.setContext(
                            new SecurityContextImpl(new TestingAuthenticationToken("cy", "", "ROLE_user")));
                }
                chain.doFilter(request, response);
            };
            return http -> http.addFilterAfter(replacing, BasicAuthenticationFilter.class);
        }

        @Bean
        static ServletRegistrationBean<Copper> copper() {
            return new ServletRegistrationBean<>(new Copper(), "/copper");
        }

        @Bean("/whole")
        static Whole whole() {
            return new Whole();
        }

        @Bean
        @StepUp(acr = "gold")
        static RouterFunction<ServerResponse> function() {
            return RouterFunctions.route()
                    .GET("/function", request -> ServerResponse.ok().build())
                    .build();
        }

        @StepUp(acr = {"gold", "platinum"})
        @RequestMapping("/gold")
        void gold() {}

        @StepUp(maxAge = "5m")
        @GetMapping("/recent")
        void recent() {}

        @StepUp(acr = "bronze")
        @GetMapping("/bronze-then-gold")
        ModelAndView both() {
            return new ModelAndView("forward:/gold");
        }

        @GetMapping("/vault")
        String vault() {
            return vault.open();
        }
    }
}
