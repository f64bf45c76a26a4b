package dev.lanyard.integration.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.cloud.gateway.server.mvc.filter.BeforeFilterFunctions.uri;
import static org.springframework.cloud.gateway.server.mvc.filter.TokenRelayFilterFunctions.tokenRelay;
import static org.springframework.cloud.gateway.server.mvc.handler.GatewayRouterFunctions.route;
import static org.springframework.cloud.gateway.server.mvc.handler.HandlerFunctions.http;

import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.TestServer;
import dev.lanyard.harness.Values;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.annotation.Bean;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;

/** What a service behind Spring Cloud Gateway MVC gets to see of a session, and what it can do to it. */
class GatewayTests {
    private static final TestClock CLOCK = new TestClock();
    private static final String ROUTE = "spring.cloud.gateway.server.webmvc.routes[0].";

    @AutoClose
    private static final TestProvider IDP = new TestProvider(CLOCK);

    @AutoClose
    private static final TestServer SERVICE = new TestServer();

    @AutoClose
    private static TestApp gateway;

    @BeforeAll
    static void start() {
        for (String path : List.of("/code", "/named", "/settings", "/unnamed", "/bare", "/partner")) {
            SERVICE.routes.put(path, call -> {
                call.exchange()
                        .getResponseHeaders()
                        .put("Set-Cookie", List.of("theme=dark", "lanyard=; Max-Age=0", "lanyard_at=mine"));
                call.exchange().getResponseHeaders().set("Cache-Control", "public, max-age=60");
                call.answer(
                        200,
                        Values.map(
                                "authorization",
                                call.authorization(),
                                "cookie",
                                call.exchange().getRequestHeaders().getFirst("Cookie")));
            });
        }
        gateway = app().loginAt(IDP)
                .env("UA_URL", IDP.url + "/ua", "UA_COOKIE_CLIENTID", "notes")
                .start();
    }

    private static TestApp.Builder app() {
        return TestApp.on(CLOCK)
                .enable("gateway")
                .enable("http-clients")
                .properties(
                        ROUTE + "id", "settings",
                        ROUTE + "uri", SERVICE.url,
                        ROUTE + "predicates[0]", "Path=/settings",
                        ROUTE + "filters[0]", "TokenRelay=")
                .with(GatewayRoutes.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/code", "/named", "/settings", "/unnamed"})
    void tokenRelaySendsTheAccessTokenOrTheCallersOwnHeader(String path) {
        String bearer = IDP.token();

        assertThat(gateway.login().get(gateway.url + path).hasStatus(200).json())
                .isEqualTo(Map.of("authorization", "Bearer " + IDP.issued("access_token")));
        assertThat(gateway.as(bearer, path).json()).isEqualTo(Map.of("authorization", "Bearer " + bearer));
        gateway.get(path).isProblem(401, "token_missing");
    }

    @Test
    void onlyOtherCookiesGoOnAndComeBack() {
        Browser browser = gateway.login();
        for (String name : List.of(
                "lanyard_u",
                "lanyard_seen",
                "lanyard_at.1",
                "lanyard_login_abcd-_12",
                "lanyard_ua",
                "lanyard_ua.2",
                "lanyard_theme",
                "cart")) {
            browser.cookies.put(name, "x");
        }

        Reply reply = browser.get(gateway.url + "/bare");

        assertThat(reply.json()).isEqualTo(Map.of("cookie", "lanyard_theme=x; cart=x"));
        assertThat(reply.cookies()).containsExactly("theme=dark");
    }

    @Test
    void aRefreshReachesBothTheServiceAndTheBrowser() {
        Browser browser = gateway.login();
        CLOCK.advanceSeconds(IDP.lifetime);

        Reply reply = browser.get(gateway.url + "/code");

        assertThat(reply.json()).containsEntry("authorization", "Bearer " + IDP.issued("access_token"));
        assertThat(reply.headers().allValues("Cache-Control")).containsExactly("no-store");
        assertThat(browser.cookies)
                .containsEntry("lanyard", IDP.issued("id_token"))
                .containsEntry("theme", "dark");
    }

    @Test
    void anUnknownRegistrationGetsNoToken() {
        gateway.login().get(gateway.url + "/partner").hasStatus(500);
    }

    @Test
    void theCheckupAsksWhetherASharedCookieShouldGoOn() {
        assertThat(gateway.findings()).contains("gateway-drops-cookies");
    }

    @Test
    void otherRoutesSeeTheUsualAuthentication() {
        assertThat(gateway.login().get(gateway.url + "/local").body()).isEqualTo("UserAuthentication");
    }

    @Test
    void servicesThatShareTheLoginGetItsCurrentCookies() {
        try (TestApp sharing = app().loginAt(IDP)
                .properties("lanyard.gateway.forward-cookies", "true", "lanyard.cookie.shared", "true")
                .start()) {
            assertThat(sharing.findings()).doesNotContain("gateway-drops-cookies");
            Browser browser = sharing.login();
            Reply usual = browser.copy().get(sharing.url + "/bare");
            assertThat(usual.json()).containsEntry("cookie", browser.cookieHeader());
            assertThat(usual.cookies()).contains("lanyard_at=mine");
            CLOCK.advanceSeconds(IDP.lifetime);

            Reply refreshed = browser.get(sharing.url + "/bare");

            assertThat(browser.cookies.remove("theme")).isEqualTo("dark");
            assertThat(browser.cookies).containsEntry("lanyard", IDP.issued("id_token"));
            assertThat(((String) refreshed.json().get("cookie")).split("; "))
                    .containsExactlyInAnyOrder(browser.cookieHeader().split("; "));
        }
    }

    @Test
    void aGatewayWithoutALoginLeavesTheCookiesOfServicesThatHaveOne() {
        try (TestApp api = app().env("OAUTH_URLS", IDP.iss).start()) {
            Reply reply = api.get("/bare", "Authorization", "Bearer " + IDP.token(), "Cookie", "lanyard=theirs");

            assertThat(reply.json()).containsEntry("cookie", "lanyard=theirs");
            assertThat(reply.cookies()).contains("lanyard_at=mine");
        }
    }

    static class GatewayRoutes {
        @Bean
        RouterFunction<ServerResponse> proxied() {
            return route("code")
                    .GET("/code", http())
                    .filter(tokenRelay())
                    .before(uri(SERVICE.url))
                    .build()
                    .and(route("named")
                            .GET("/named", http())
                            .before(uri(SERVICE.url))
                            .filter(tokenRelay("lanyard"))
                            .build())
                    .and(route("partner")
                            .GET("/partner", http())
                            .before(uri(SERVICE.url))
                            .filter(tokenRelay("partner"))
                            .build())
                    .and(route().GET("/unnamed", http())
                            .before(uri(SERVICE.url))
                            .filter(tokenRelay())
                            .build())
                    .and(route("bare")
                            .GET("/bare", http())
                            .before(uri(SERVICE.url))
                            .build());
        }

        @Bean
        RouterFunction<ServerResponse> unproxied() {
            return RouterFunctions.route()
                    .GET(
                            "/local",
                            request -> ServerResponse.ok()
                                    .body(request.principal()
                                            .orElseThrow()
                                            .getClass()
                                            .getSimpleName()))
                    .build();
        }
    }
}
