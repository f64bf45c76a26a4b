package dev.lanyard.devtools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lanyard.devtools.mode.DevProperties;
import dev.lanyard.devtools.provider.DevProvider;
import dev.lanyard.support.Hashes;
import dev.lanyard.support.Urls;
import dev.lanyard.token.SignedToken;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The provider on its own, as any client sees it. */
class ProviderTests {

    private static final String VERIFIER = Hashes.random();
    private static final String CALLBACK = "http://localhost:4321/any/path";
    private static final DevProvider PROVIDER = start();

    private final Browser browser = new Browser(PROVIDER.issuer());

    private static DevProvider start(DevProperties.User... users) {
        return DevProvider.start(
                "<i>provider</i> tests",
                new DevProperties(true, false, true, 0, Duration.ofMinutes(5), List.of(users)));
    }

    @AfterEach
    void restoreTheUsers() {
        start();
    }

    private static String authorize(String... overrides) {
        Map<String, String> query = new HashMap<>(Map.of(
                "client_id",
                "lanyard-dev",
                "response_type",
                "code",
                "scope",
                "openid orders",
                "state",
                "s &",
                "redirect_uri",
                CALLBACK,
                "code_challenge",
                Hashes.encode(Hashes.sha256(VERIFIER)),
                "code_challenge_method",
                "S256"));
        for (int i = 0; i < overrides.length; i += 2) {
            query.put(overrides[i], overrides[i + 1]);
        }
        return Urls.withQuery("/authorize", query);
    }

    private Browser.Page choose(String url, String user, String... headers) {
        return browser.post(url, Map.of("form-token", browser.get(authorize()).formToken(), "user", user), headers);
    }

    private Map<String, String> redemption(String user, String... asked) {
        String location = choose(authorize(asked), user).header("Location");
        assertThat(location).startsWith(CALLBACK + "?code=");
        return asClient(Map.of(
                "grant_type",
                "authorization_code",
                "code",
                location.split("[=&]")[1],
                "redirect_uri",
                CALLBACK,
                "code_verifier",
                VERIFIER));
    }

    private static Map<String, String> asClient(Map<String, String> form) {
        Map<String, String> all = new HashMap<>(form);
        all.put("client_id", "lanyard-dev");
        all.put("client_secret", (String) PROVIDER.settings().get("lanyard.issuers[0].login.client-secret"));
        return all;
    }

    private Map<String, Object> refresh(Map<String, Object> tokens) {
        return browser.post("/token", asClient(Map.of("grant_type", "refresh_token", "refresh_token", (String)
                        tokens.get("refresh_token"))))
                .json();
    }

    private static Map<String, Object> claims(Object token) {
        return SignedToken.parse((String) token).claims();
    }

    @Test
    void aCodeIsGoodOnceAndOnlyWithTheSecretAndTheVerifier() {
        Map<String, String> form = redemption("alice");
        for (String field : List.of("client_secret", "code_verifier", "redirect_uri", "client_id", "grant_type")) {
            Map<String, String> wrong = new HashMap<>(form);
            wrong.put(field, "wrong");
            assertThat(browser.post("/token", wrong).status()).as(field).isBetween(400, 401);
            wrong.remove(field);
            assertThat(browser.post("/token", wrong).status()).as(field).isBetween(400, 401);
        }
        assertThat(claims(browser.post("/token", form).json().get("access_token")))
                .containsEntry("sub", "alice")
                .containsEntry("roles", List.of("admin", "user"))
                .containsEntry("scope", "openid orders");
        assertThat(browser.post("/token", form).json()).containsEntry("error", "invalid_grant");
    }

    @Test
    void aRefreshRotatesAndFollowsTheSettings() {
        Map<String, Object> first = browser.post("/token", redemption("bob")).json();
        assertThat(start(new DevProperties.User("bob", List.of("boss"), Map.of()))
                        .settings())
                .isEqualTo(PROVIDER.settings());
        Map<String, Object> second = refresh(first);
        assertThat(claims(second.get("id_token")))
                .containsEntry("roles", List.of("boss"))
                .containsEntry("auth_time", claims(first.get("id_token")).get("auth_time"));
        assertThat(refresh(first)).containsEntry("error", "invalid_grant");
        start(new DevProperties.User("carol", List.of(), Map.of()));
        assertThat(refresh(second)).containsEntry("error", "invalid_grant");
    }

    @Test
    void aLoginIsAsStrongAsAskedUnlessItsUserSaysOtherwise() {
        assertThat(claims(browser.post("/token", redemption("bob", "acr_values", "gold silver"))
                        .json()
                        .get("id_token")))
                .containsEntry("acr", "gold");
        start(new DevProperties.User("bob", List.of(), Map.of("acr", "tin")));
        assertThat(claims(browser.post("/token", redemption("bob", "acr_values", "gold"))
                        .json()
                        .get("id_token")))
                .containsEntry("acr", "tin");
    }

    @Test
    void aRevokedRefreshTokenIsRefused() {
        Map<String, Object> tokens = browser.post("/token", redemption("bob")).json();
        assertThat(browser.post("/revoke", asClient(Map.of("token", (String) tokens.get("refresh_token"))))
                        .status())
                .isEqualTo(200);
        assertThat(refresh(tokens)).containsEntry("error", "invalid_grant");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "https://app.example/cb",
                "http://localhost.example/",
                "http://localhost@app.example/",
                "http://localhost\\@app.example/",
                "app://localhost/",
                "http://localhost/#x",
                "http://localhost/\r\nA: b",
                "/cb",
                "",
                "<b>"
            })
    void returnsOnlyToLoopback(String redirectUri) {
        Browser.Page page = choose(authorize("redirect_uri", redirectUri), "alice");
        assertThat(page.status()).isEqualTo(400);
        assertThat(page.body()).contains("not on this machine").doesNotContain("<b>");
    }

    @Test
    void onlyItsOwnPageChoosesAUser() {
        assertThat(browser.post(authorize(), Map.of("user", "alice")).status()).isEqualTo(403);
        assertThat(choose(authorize(), "alice", "Origin", "http://127.0.0.1:1").status())
                .isEqualTo(403);
        assertThat(choose(authorize(), "alice", "Sec-Fetch-Site", "same-site").status())
                .isEqualTo(403);
        assertThat(choose(authorize(), "mallory").status()).isEqualTo(403);
        Browser.Page page = browser.get(authorize("user", "alice"));
        assertThat(page.text()).contains("Log in to <i>provider</i> tests", "Alice alice admin user");
        assertThat(page.header("Content-Security-Policy")).contains("frame-ancestors 'none'");
    }

    @Test
    void protocolErrorsGoBackToTheApplication() {
        assertThat(browser.get(authorize("prompt", "none")).header("Location"))
                .contains("error=login_required", "state=s%20%26");
        assertThat(choose(authorize("code_challenge", ""), "alice").header("Location"))
                .contains("error=invalid_request")
                .doesNotContain("code=");
        assertThat(browser.get(authorize() + "&state=again").status()).isEqualTo(400);
    }

    @Test
    void answersNeitherAnotherHostNorAProxy() throws IOException {
        assertThat(browser.get(authorize(), "X-Forwarded-For", "192.0.2.7").status())
                .isEqualTo(403);
        int port = URI.create(PROVIDER.issuer()).getPort();
        try (Socket socket = new Socket("127.0.0.1", port)) {
            socket.getOutputStream()
                    .write(("GET /jwks HTTP/1.1\r\nHost: rebound.example:" + port + "\r\nConnection: close\r\n\r\n")
                            .getBytes(UTF_8));
            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .startsWith("HTTP/1.1 403")
                    .contains("its Host is not localhost");
        }
        assertThat(browser.get("/jwks").body()).contains("\"n\"").doesNotContain("\"d\"");
    }

    @Test
    void unusableSettingsAreNamed() {
        DevProperties.User ada = new DevProperties.User("ada", List.of(), Map.of());
        assertThatThrownBy(() -> start(ada, ada)).hasMessageContaining("users[1]: an earlier user");
        assertThatThrownBy(() -> start(new DevProperties.User(" ", List.of(), Map.of())))
                .hasMessageContaining("\"username\" is missing");
        assertThatThrownBy(() -> start(new DevProperties.User("ada", List.of(), Map.of("exp", 1))))
                .hasMessageContaining("users[0].claims.exp");
        assertThatThrownBy(() -> DevProvider.start(
                        "other",
                        new DevProperties(
                                true,
                                false,
                                true,
                                URI.create(PROVIDER.issuer()).getPort(),
                                Duration.ofMinutes(5),
                                List.of())))
                .hasMessageContaining("lanyard.dev.port");
    }
}
