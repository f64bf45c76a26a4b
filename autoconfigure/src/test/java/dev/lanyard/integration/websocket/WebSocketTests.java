package dev.lanyard.integration.websocket;

import static dev.lanyard.integration.websocket.SocketApp.INBOUND;
import static dev.lanyard.integration.websocket.SocketApp.TICKETS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.lanyard.IssuerSelector;
import dev.lanyard.RoleProvider;
import dev.lanyard.Sessions;
import dev.lanyard.TokenRevocation;
import dev.lanyard.credential.MultiIssuerAuthenticationManagerResolver;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Socket;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.Values;
import dev.lanyard.support.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.messaging.Message;
import org.springframework.messaging.simp.SimpMessagingTemplate;
import org.springframework.messaging.support.GenericMessage;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.security.oauth2.server.resource.authentication.BearerTokenAuthenticationToken;

/** Who an open WebSocket belongs to, and for how long, with Spring's own handlers, SockJS and STOMP. */
class WebSocketTests {
    private static final TestClock CLOCK = new TestClock();
    private static final String CONNECT = "CONNECT\naccept-version:1.2\n";
    private static final String SUBSCRIBE = "SUBSCRIBE\nid:1\ndestination:/user/queue/reply\n\n\0";
    private static final String PARTNER_SECRET = "a secret of more than thirty-two bytes";
    private static final Set<String> VETOED = ConcurrentHashMap.newKeySet();

    @AutoClose
    private static final TestProvider IDP = new TestProvider(CLOCK);

    @AutoClose
    private static TestApp plain;

    /** With both settings on. */
    @AutoClose
    private static TestApp strict;

    private final List<Socket> sockets = new ArrayList<>();
    private final String user = Values.random();

    @BeforeAll
    static void start() {
        plain = app().start();
        strict = app().properties(
                        "lanyard.websocket.connect-token", "true", "lanyard.websocket.close-on-expiry", "true")
                .properties("lanyard.issuers[0].iss", "partner", "lanyard.issuers[0].secret", PARTNER_SECRET)
                .bean("tenants", (IssuerSelector) request -> request.getHeader("Tenant"))
                .start();
    }

    private static TestApp.Builder app() {
        return TestApp.on(CLOCK)
                .loginAt(IDP)
                .enable("websocket")
                .properties(
                        "lanyard.optional-routes",
                        "/lobby,/open-sockjs/**",
                        "lanyard.roles.editor.permissions",
                        "notes:write")
                .bean("vetoes", (TokenRevocation) caller -> VETOED.contains(caller.username()))
                .bean("roles", (RoleProvider)
                        caller -> Json.texts(caller.claims().get("is")))
                .with(SocketApp.Endpoints.class, SocketApp.Chat.class);
    }

    @BeforeEach
    void reset() {
        IDP.user = user;
    }

    @AfterEach
    void closeSockets() {
        sockets.forEach(Socket::close);
    }

    private Socket open(TestApp app, String path, String... headers) {
        Socket socket = new Socket(app.url + path, headers);
        sockets.add(socket);
        return socket;
    }

    private static String[] bearer(String token) {
        return new String[] {"Authorization", "Bearer " + token};
    }

    private static String connectWith(String token) {
        return CONNECT + "Authorization:Bearer " + token + "\n\n\0";
    }

    private static Socket connected(Socket socket, String frame) {
        assertThat(socket.send(frame).next()).startsWith("CONNECTED");
        return socket.send(SUBSCRIBE);
    }

    private static String ask(Socket socket, String mapping) {
        String frame = socket.send("SEND\ndestination:/app/" + mapping + "\n\n{\"username\":\"root\"}\0")
                .next();
        return frame.substring(frame.indexOf("\n\n") + 2, frame.length() - 1);
    }

    private static void isRefused(Socket socket, String code) {
        assertThat(socket.next()).startsWith("ERROR\nmessage:" + code + "\n");
        assertThat(socket.next()).isEqualTo("closed 1008 " + code);
    }

    @Test
    void mappingsGetTheConnectionsUserAndNeverThePayloads() {
        for (String path : List.of("/stomp", "/own-principal")) {
            Socket socket = connected(open(plain, path, bearer(IDP.token())), CONNECT + "\n\0");

            for (String mapping : List.of("me", "maybe", "jwt", "expression", "meta", "context")) {
                assertThat(ask(socket, mapping)).isEqualTo(user);
            }
            assertThat(ask(socket, "unknown-type")).isEqualTo("null");
            assertThat(ask(socket, "write")).isEqualTo("refused");
        }
        assertThat(ask(connected(open(plain, "/stomp", bearer(IDP.token("is", "editor"))), CONNECT + "\n\0"), "write"))
                .isEqualTo("written");
    }

    @Test
    void anAnonymousConnectionReachesOnlyMappingsThatNeedNoUser() {
        for (TestApp app : List.of(plain, strict)) {
            Socket socket = connected(open(app, "/lobby"), CONNECT + "\n\0");

            assertThat(ask(socket, "maybe")).isEqualTo("nobody");
            assertThat(ask(socket, "me")).isEqualTo("refused");
            assertThat(ask(socket, "expression")).isEqualTo("refused");
        }
    }

    @Test
    void everyKindOfSocketClosesWhenItsSessionIsEnded() {
        String token = IDP.token();
        Socket bystander = open(plain, "/echo", bearer(IDP.token("sub", "somebody else")));
        Socket echo = open(plain, "/echo", bearer(token));
        Socket root = open(plain, "/", bearer(token));
        Socket stomp = connected(open(plain, "/own-principal", bearer(token)), CONNECT + "\n\0");
        Socket sockJs = open(plain, "/sockjs/1/" + user + "/websocket", bearer(token));
        assertThat(sockJs.next()).isEqualTo("o");

        plain.bean(Sessions.class).endToken(token);

        for (Socket socket : List.of(echo, root, stomp)) {
            assertThat(socket.next()).isEqualTo("closed 1008 token_revoked");
        }
        assertThat(sockJs.next()).isEqualTo("c[1008,\"token_revoked\"]");
        assertThat(bystander.send("still here").next()).isEqualTo("still here");
    }

    @Test
    void noMessageIsHandledAfterTheEnd() {
        Socket socket = open(plain, "/echo", bearer(IDP.token()));
        CLOCK.advanceSeconds(1);

        plain.bean(Sessions.class).endAll(IDP.iss, user);

        assertThat(socket.send("too late").next()).isEqualTo("closed 1008 token_revoked");
    }

    @Test
    void aSocketOutlivesItsTokenButNotALogoutAfterARefresh() {
        Browser browser = plain.login();
        Socket socket = open(plain, "/echo", "Cookie", browser.cookieHeader());
        CLOCK.advanceSeconds(10 * IDP.lifetime);
        browser.get(plain.url + "/me").isUser(user);
        assertThat(socket.send("still here").next()).isEqualTo("still here");

        browser.post(plain.url + "/.oauthLogout", "Origin", plain.url);

        assertThat(socket.next()).isEqualTo("closed 1008 token_revoked");
    }

    @Test
    void aVetoCloses() {
        Socket socket = open(plain, "/echo", bearer(IDP.token()));
        assertThat(socket.send("hello").next()).isEqualTo("hello");

        VETOED.add(user);
        CLOCK.advanceSeconds(30);

        assertThat(socket.next()).isEqualTo("closed 1008 token_revoked");
    }

    @Test
    void expiryClosesOnRequest() {
        Socket echo = open(strict, "/echo", bearer(IDP.token()));
        Socket stomp = connected(open(strict, "/stomp"), connectWith(IDP.token()));
        CLOCK.advanceSeconds(IDP.lifetime - 1);
        assertThat(ask(stomp, "me")).isEqualTo(user);

        CLOCK.advanceSeconds(1);

        assertThat(List.of(echo.next(), stomp.next())).containsOnly("closed 1008 token_expired");
    }

    @Test
    void aConnectFramesTokenCountsOnlyOnRequest() {
        assertThatThrownBy(() -> open(plain, "/stomp")).hasStackTraceContaining("401");

        assertThat(ask(connected(open(plain, "/lobby"), connectWith(IDP.token())), "maybe"))
                .isEqualTo("nobody");
    }

    @Test
    void aConnectFramesTokenSignsTheConnectionInAndGoesNoFurther() {
        String token = IDP.token("is", "editor", "padding", "x".repeat(8000));
        Socket socket = open(strict, "/stomp").send(connectWith(token));

        assertThat(socket.next()).contains("user-name:" + user);
        assertThat(ask(socket.send(SUBSCRIBE), "me")).isEqualTo(user);
        assertThat(ask(socket, "write")).isEqualTo("written");
        assertThat(INBOUND).isNotEmpty().noneMatch(headers -> headers.contains(token));
        strict.bean(Sessions.class).endToken(token);
        assertThat(socket.next()).isEqualTo("closed 1008 token_revoked");
    }

    @Test
    void aConnectFrameMayComeInPiecesAndInAnySpelling() {
        String frames = "\nSTOMP\r\nauthorization: bearer " + IDP.token()
                + "\r\naccept-version:1.2\r\nname:Zoë\r\n\r\n\0" + SUBSCRIBE;
        int end = frames.length() - 5;
        Socket socket = open(strict, "/stomp").send(frames.substring(0, 40)).send(frames.substring(40, end));

        assertThat(socket.next()).startsWith("CONNECTED");
        assertThat(ask(socket.send(frames.substring(end)), "me")).isEqualTo(user);
        assertThat(INBOUND).anyMatch(headers -> headers.contains("Zoë"));
    }

    @Test
    void nothingGetsThroughWithoutAGoodConnectFrame() {
        String marked = "SUBSCRIBE\nid:" + user + "\ndestination:/topic/all\n\n\0";
        String twice = CONNECT + ("Authorization:Bearer " + IDP.token() + "\n").repeat(2) + "\n\0";
        Map<String, String> codes = Map.of(
                "",
                "token_missing",
                CONNECT + "\n\0",
                "token_missing",
                CONNECT + "Authorization:Basic YTpi\n\n\0",
                "token_missing",
                connectWith(""),
                "token_invalid",
                connectWith("nonsense"),
                "token_invalid",
                twice,
                "token_invalid",
                connectWith(IDP.token("exp", CLOCK.seconds() - 100)),
                "token_expired");

        codes.forEach((first, code) ->
                isRefused(open(strict, "/stomp").send(first + marked + connectWith(IDP.token())), code));

        isRefused(open(strict, "/lobby").send(connectWith("nonsense") + marked), "token_invalid");
        assertThat(INBOUND).noneMatch(headers -> headers.contains(user));
    }

    @Test
    void theTokenMustBeOfTheIssuerThatWasChosenForTheHandshake() {
        Socket elsewhere = open(strict, "/stomp", "Tenant", "https://other.example");

        assertThat(ask(connected(open(strict, "/stomp", "Tenant", IDP.iss), connectWith(IDP.token())), "me"))
                .isEqualTo(user);
        isRefused(elsewhere.send(connectWith(IDP.token())), "issuer_untrusted");
    }

    @Test
    void anEndlessConnectFrameIsRefused() {
        Socket socket = open(strict, "/stomp");

        IntStream.range(0, 5).forEach(i -> socket.send("x".repeat(15_000)));

        isRefused(socket, "token_invalid");
    }

    @Test
    void aConnectionThatNeverConnectsIsClosed() {
        Socket socket = open(strict, "/stomp");

        CLOCK.advanceSeconds(10);

        assertThat(socket.next()).isEqualTo("closed 1008 token_missing");
    }

    @Test
    void theUserCannotChange() {
        String other = connectWith(IDP.token("sub", "root"));
        String cookies = strict.login().cookieHeader();

        isRefused(open(strict, "/stomp", "Cookie", cookies).send(other), "token_invalid");
        assertThat(ask(connected(open(strict, "/stomp", "Cookie", cookies), CONNECT + "\n\0"), "me"))
                .isEqualTo(user);
        Socket socket = connected(open(strict, "/stomp", "Cookie", cookies), connectWith(IDP.token()));
        assertThat(socket.send(other).next()).startsWith("ERROR");
    }

    @Test
    void otherHandshakesAndOriginsStayClosed() {
        assertThatThrownBy(() -> open(strict, "/echo")).hasStackTraceContaining("401");
        assertThatThrownBy(() -> open(strict, "/stomp", "Origin", "https://elsewhere.example"))
                .hasStackTraceContaining("403");
        // Lanyard allows another port of its own host, and Spring does not.
        assertThatThrownBy(() -> open(strict, "/stomp", "Origin", "http://127.0.0.1:1"))
                .hasStackTraceContaining("403");
    }

    @Test
    void aSockJsSessionTakesRequestsFromItsOwnUserAlone() throws Exception {
        Browser browser = new Browser();
        String session = strict.url + "/sockjs/1/" + user;
        String token = IDP.token();
        String connect = Values.json(List.of(connectWith(token)));
        SignedJWT namesake = new SignedJWT(
                new JWSHeader(JWSAlgorithm.HS256),
                new JWTClaimsSet.Builder().issuer("partner").subject(user).build());
        namesake.sign(new MACSigner(PARTNER_SECRET));
        browser.post(session + "/xhr").hasStatus(401);
        assertThat(browser.post(session + "/xhr", bearer(token)).body()).startsWith("o");

        browser.send("POST", session + "/xhr_send", connect).hasStatus(401);
        browser.send("POST", session + "/xhr_send", connect, bearer(namesake.serialize()))
                .hasStatus(404);
        browser.send("POST", session + "/xhr_send", connect, bearer(token)).hasStatus(204);

        assertThat(browser.post(session + "/xhr", bearer(token)).body()).contains("CONNECTED", "user-name:" + user);
    }

    @Test
    void aUserWhoComesOnlyInConnectNeedsSockJsWebSocket() {
        Browser browser = new Browser();
        String connect = Values.json(List.of(connectWith(IDP.token())));
        String path = "/sockjs/1/" + user + "/websocket";
        browser.get(strict.url + "/sockjs/info").hasStatus(200);
        Socket socket = open(strict, path);
        assertThat(socket.next()).isEqualTo("o");
        assertThat(socket.send(connect).next()).contains("user-name:" + user);
        assertThatThrownBy(() -> open(strict, path)).hasStackTraceContaining("404");

        String polling = strict.url + "/open-sockjs/1/" + Values.random();
        assertThat(browser.post(polling + "/xhr").body()).startsWith("o");
        browser.send("POST", polling + "/xhr_send", connect);
        assertThat(browser.post(polling + "/xhr").body())
                .containsAnyOf("token_invalid", "c[")
                .doesNotContain("CONNECTED");
    }

    @Test
    void aCompleteConnectFrameHasTheSameLimit() {
        Socket socket = open(strict, "/stomp").send(CONNECT + "Authorization:Bearer " + IDP.token() + "\nx:");
        IntStream.range(0, 4).forEach(i -> socket.send("x".repeat(15_000)));

        isRefused(socket.send("x".repeat(15_000) + "\n\n\0"), "token_invalid");
    }

    @Test
    void aUserOnTheThreadIsNotTheSender() {
        SecurityContextHolderStrategy contexts = SecurityContextHolder.getContextHolderStrategy();
        StompUserInterceptor interceptor = new StompUserInterceptor(contexts, plain.bean(OpenConnections.class));
        Message<String> anonymous = new GenericMessage<>("");
        contexts.setContext(new SecurityContextImpl(new TestingAuthenticationToken("root", "", "ROLE_admin")));
        try {
            interceptor.beforeHandle(anonymous, null, null);
            assertThat(contexts.getContext().getAuthentication().getName()).isEqualTo("anonymousUser");
            interceptor.afterMessageHandled(anonymous, null, null, null);
            assertThat(contexts.getContext().getAuthentication().getName()).isEqualTo("root");
        } finally {
            contexts.clearContext();
        }
    }

    @Test
    void aUserWhomTheApplicationNamesIsWatchedAndHearsNothingAfterTheEnd() {
        String token = IDP.token();
        TICKETS.put(
                user,
                plain.bean(MultiIssuerAuthenticationManagerResolver.class)
                        .manager()
                        .authenticate(new BearerTokenAuthenticationToken(token)));
        Socket socket = connected(open(plain, "/lobby"), CONNECT + "login:" + user + "\n\n\0");
        assertThat(ask(socket.send("SUBSCRIBE\nid:2\ndestination:/topic/news\n\n\0"), "me"))
                .isEqualTo(user);

        plain.bean(Sessions.class).endToken(token);
        plain.bean(SimpMessagingTemplate.class).convertAndSend("/topic/news", "too late");

        assertThat(socket.next()).isEqualTo("closed 1008 token_revoked");
    }

    @Test
    void theCheckupFindsABrokerWithSeveralIssuers() {
        assertThat(strict.findings()).contains("stomp-users-share-names");
        assertThat(plain.findings()).doesNotContain("stomp-users-share-names");
    }
}
