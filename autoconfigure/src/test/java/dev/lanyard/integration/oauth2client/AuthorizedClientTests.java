package dev.lanyard.integration.oauth2client;

import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.springframework.security.test.web.servlet.request.SecurityMockMvcRequestPostProcessors.oauth2Client;
import static org.springframework.security.test.web.servlet.request.SecurityMockMvcRequestPostProcessors.oidcLogin;
import static org.springframework.security.test.web.servlet.setup.SecurityMockMvcConfigurers.springSecurity;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;

import dev.lanyard.AuthOptional;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Primary;
import org.springframework.security.core.Authentication;
import org.springframework.security.oauth2.client.AuthorizedClientServiceOAuth2AuthorizedClientManager;
import org.springframework.security.oauth2.client.ClientAuthorizationRequiredException;
import org.springframework.security.oauth2.client.InMemoryOAuth2AuthorizedClientService;
import org.springframework.security.oauth2.client.OAuth2AuthorizeRequest;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClient;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClientManager;
import org.springframework.security.oauth2.client.annotation.RegisteredOAuth2AuthorizedClient;
import org.springframework.security.oauth2.client.authentication.OAuth2AuthenticationToken;
import org.springframework.security.oauth2.client.registration.ClientRegistration;
import org.springframework.security.oauth2.client.registration.ClientRegistrationRepository;
import org.springframework.security.oauth2.client.registration.InMemoryClientRegistrationRepository;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.OAuth2AccessToken;
import org.springframework.test.web.servlet.MockMvc;
import org.springframework.test.web.servlet.setup.MockMvcBuilders;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.WebApplicationContext;

/** Code for Spring Security's OAuth client gets a session's access token, for that session's own client alone. */
class AuthorizedClientTests {
    private final TestClock clock = new TestClock();

    @AutoClose
    private final TestProvider idp = new TestProvider(clock);

    @AutoClose
    private TestApp app;

    private TestApp.Builder app() {
        return TestApp.on(clock).loginAt(idp).with(Clients.class);
    }

    private ClientRegistrationRepository registrations() {
        idp.routes.put(
                "/machine-token",
                call -> call.answer(200, map("token_type", "Bearer", "access_token", "machine's", "expires_in", 600)));
        return new InMemoryClientRegistrationRepository(
                registration("login").issuerUri(idp.iss).build(),
                registration("by-endpoint").build(),
                registration("other-client")
                        .issuerUri(idp.iss)
                        .clientId("other")
                        .build(),
                registration("other-issuer").issuerUri(idp.iss + "/other").build(),
                registration("other-endpoint")
                        .tokenUri(idp.url + "/other/token")
                        .build(),
                registration("machine")
                        .issuerUri(idp.iss)
                        .tokenUri(idp.url + "/machine-token")
                        .authorizationGrantType(AuthorizationGrantType.CLIENT_CREDENTIALS)
                        .build());
    }

    private ClientRegistration.Builder registration(String id) {
        return ClientRegistration.withRegistrationId(id)
                .clientId(TestProvider.CLIENT_ID)
                .clientSecret("secret")
                .authorizationGrantType(AuthorizationGrantType.AUTHORIZATION_CODE)
                .redirectUri("{baseUrl}/code")
                .authorizationUri(idp.url + "/authorize")
                .tokenUri(idp.url + "/token");
    }

    private void hasTheSessionsToken(Browser browser, String... paths) {
        for (String path : paths) {
            assertThat(browser.get(app.url + path).hasStatus(200).json())
                    .as(path)
                    .isEqualTo(Map.of("access", idp.issued("access_token")));
        }
    }

    private void leavesTheRestToSpring(Browser browser) {
        hasTheSessionsToken(browser, "/default", "/login-client", "/managed/login", "/managed/by-endpoint");
        for (String id : List.of("other-client", "other-issuer", "other-endpoint", "unknown")) {
            assertThat(browser.get(app.url + "/managed/" + id).body())
                    .as(id)
                    .doesNotContain(idp.issued("access_token"));
        }
        assertThat(browser.get(app.url + "/machine").json()).containsEntry("access", "machine's");
        app.as(idp.token(), "/login-client").isProblem(403, "access_denied");
    }

    @Test
    void withoutRegistrationsOnlyNoIdAndLanyardsOwnAreTheLogin() {
        app = app().start();
        Browser browser = app.login();
        hasTheSessionsToken(browser, "/default", "/maybe", "/managed/lanyard");
        browser.get(app.url + "/login-client").hasStatus(500);
        assertThat(browser.get(app.url + "/partner").json()).isEqualTo(Map.of("access", "partner's"));
        assertThatThrownBy(() -> app.bean(OAuth2AuthorizedClientManager.class)
                        .authorize(OAuth2AuthorizeRequest.withClientRegistrationId("partner")
                                .principal("ada")
                                .build()))
                .hasMessageContainingAll("partner", "write no id");

        clock.advanceSeconds(idp.lifetime);

        hasTheSessionsToken(browser, "/default");
        assertThat(idp.refreshes()).isOne();
        app.get("/default").isProblem(401, "token_missing");
        app.as(idp.token(), "/default").isProblem(403, "access_denied");
        assertThat(app.as(idp.token(), "/maybe").json()).isEmpty();
    }

    @Test
    void withBootsModule() throws Exception {
        app = app().enable("boot-oauth2").bean("registrations", registrations()).start();

        leavesTheRestToSpring(app.login());

        MockMvc mvc = MockMvcBuilders.webAppContextSetup((WebApplicationContext) app.context)
                .apply(springSecurity())
                .build();
        assertThat(mvc.perform(get("/default").with(oidcLogin()))
                        .andReturn()
                        .getResponse()
                        .getContentAsString())
                .contains("access-token");
        assertThat(mvc.perform(get("/login-client").with(oidcLogin()).with(oauth2Client("login")))
                        .andReturn()
                        .getResponse()
                        .getContentAsString())
                .contains("access-token");
    }

    @Test
    void withTheApplicationsOwnManager() {
        app = app().with(OwnManager.class)
                .bean("registrations", registrations())
                .start();

        leavesTheRestToSpring(app.login());

        assertThat(app.bean(AuthorizedClientServiceOAuth2AuthorizedClientManager.class))
                .isSameAs(app.context.getBean("manager"));
    }

    static class OwnManager {
        @Bean
        @Primary
        AuthorizedClientServiceOAuth2AuthorizedClientManager manager(ClientRegistrationRepository registrations) {
            return new AuthorizedClientServiceOAuth2AuthorizedClientManager(
                    registrations, new InMemoryOAuth2AuthorizedClientService(registrations));
        }
    }

    @RestController
    static class Clients {
        @Autowired
        private OAuth2AuthorizedClientManager manager;

        @Autowired
        private BeanFactory beans;

        @AuthOptional
        @GetMapping("/default")
        Map<String, Object> unnamed(@RegisteredOAuth2AuthorizedClient OAuth2AuthorizedClient client) {
            return client == null
                    ? map()
                    : map("access", client.getAccessToken().getTokenValue(), "refresh", client.getRefreshToken());
        }

        @GetMapping("/maybe")
        Map<String, Object> maybe(@RegisteredOAuth2AuthorizedClient @Nullable OAuth2AuthorizedClient client) {
            return unnamed(client);
        }

        @GetMapping("/login-client")
        Map<String, Object> login(@RegisteredOAuth2AuthorizedClient("login") OAuth2AuthorizedClient client) {
            return unnamed(client);
        }

        /** Asks through a manager whose registrations are no bean. */
        @GetMapping("/partner")
        Map<String, Object> partner(Authentication caller) {
            OAuth2AuthorizedClientManager own = request -> new OAuth2AuthorizedClient(
                    ClientRegistration.withRegistrationId("partner")
                            .authorizationGrantType(AuthorizationGrantType.JWT_BEARER)
                            .build(),
                    "us",
                    new OAuth2AccessToken(OAuth2AccessToken.TokenType.BEARER, "partner's", null, null));
            DefaultListableBeanFactory withOwn = new DefaultListableBeanFactory(beans);
            withOwn.registerSingleton("own", own);
            return unnamed(new SessionClientManager("own", withOwn)
                    .authorize(OAuth2AuthorizeRequest.withClientRegistrationId("partner")
                            .principal(caller)
                            .build()));
        }

        @GetMapping("/machine")
        Map<String, Object> machine(@RegisteredOAuth2AuthorizedClient("machine") OAuth2AuthorizedClient client) {
            return unnamed(client);
        }

        @GetMapping("/managed/{id}")
        Map<String, Object> managed(@PathVariable String id, OAuth2AuthenticationToken caller) {
            try {
                return unnamed(manager.authorize(OAuth2AuthorizeRequest.withClientRegistrationId(id)
                        .principal(caller)
                        .build()));
            } catch (ClientAuthorizationRequiredException | IllegalArgumentException springs) {
                return map();
            }
        }
    }
}
