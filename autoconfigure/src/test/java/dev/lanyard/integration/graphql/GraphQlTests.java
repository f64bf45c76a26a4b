package dev.lanyard.integration.graphql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.AuthInfo;
import dev.lanyard.RequirePermission;
import dev.lanyard.RoleProvider;
import dev.lanyard.SecondCredential;
import dev.lanyard.Sessions;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Socket;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.Values;
import dev.lanyard.support.Json;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.boot.graphql.autoconfigure.GraphQlSourceBuilderCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.graphql.data.method.annotation.SubscriptionMapping;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.stereotype.Controller;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Spring for GraphQL's controllers get their caller, over HTTP and over a WebSocket. */
class GraphQlTests {
    private static final TestClock CLOCK = new TestClock();
    private static final String SCHEMA = """
            type Query {
              me: String  maybe: String  nullable: String  jwt: String  later: String  secret: String  second: String
              notes: [Note]  friend: AuthInfo
            }
            type Note { reader: String  readers: String  hidden: String }
            type AuthInfo { nickname: String  seenBy: String }
            type Subscription { greetings: String  secrets: String  farewells: String }
            """;

    @AutoClose
    private static final TestProvider IDP = new TestProvider(CLOCK);

    @AutoClose
    private static TestApp app;

    @BeforeAll
    static void start() {
        app = TestApp.on(CLOCK)
                .loginAt(IDP)
                .enable("graphql")
                .enable("websocket")
                .properties(
                        "lanyard.optional-routes", "/graphql",
                        "lanyard.roles.editor.permissions", "notes:write",
                        "spring.graphql.websocket.path", "/graphql")
                .bean("roles", (RoleProvider)
                        caller -> Json.texts(caller.claims().get("is")))
                .with(Queries.class)
                .start();
    }

    private static String query(String fields, String token) {
        return new Browser()
                .send(
                        "POST",
                        app.url + "/graphql",
                        Values.json(Map.of("query", "{" + fields + "}")),
                        "Content-Type",
                        "application/json",
                        "Authorization",
                        token == null ? "None" : "Bearer " + token)
                .hasStatus(200)
                .body()
                .replace("\"", "");
    }

    private static Socket subscribe(String field, String token) {
        Socket socket = new Socket(
                app.url + "/graphql",
                "Sec-WebSocket-Protocol",
                "graphql-transport-ws",
                "Authorization",
                token == null ? "None" : "Bearer " + token);
        assertThat(socket.send("{\"type\":\"connection_init\"}").next()).contains("connection_ack");
        return socket.send(Values.json(
                Map.of("id", "1", "type", "subscribe", "payload", Map.of("query", "subscription {" + field + "}"))));
    }

    @Test
    void everyFormOfParameterGetsTheCaller() {
        assertThat(query("me maybe nullable jwt later", IDP.token()))
                .isEqualTo("{data:{me:ada,maybe:ada,nullable:ada,jwt:ada,later:ada}}");
        assertThat(query("notes { reader readers }", IDP.token()))
                .isEqualTo("{data:{notes:[{reader:ada reads milk,readers:ada}]}}");
    }

    @Test
    void withoutAUserOnlyTheFieldsThatNeedOneFail() {
        assertThat(query("maybe nullable jwt", null)).isEqualTo("{data:{maybe:nobody,nullable:nobody,jwt:nobody}}");
        for (String fields : List.of("me", "later", "secret", "notes { reader }", "notes { hidden }")) {
            assertThat(query(fields + " maybe", null)).contains("classification:UNAUTHORIZED", "maybe:nobody");
        }
    }

    @Test
    void aMissingPermissionIsForbidden() {
        for (String fields : List.of("secret", "notes { hidden }")) {
            assertThat(query(fields, IDP.token()))
                    .contains("classification:FORBIDDEN")
                    .doesNotContain("classified");
            assertThat(query(fields, IDP.token("is", "editor")))
                    .contains("classified")
                    .doesNotContain("errors");
        }
    }

    @Test
    void theUserIsNoSecondCredential() {
        assertThat(query("second", IDP.token())).contains("classification:UNAUTHORIZED");
    }

    @Test
    void anObjectThatIsAnAuthInfoIsStillTheSourceOfItsFields() {
        assertThat(query("friend { nickname seenBy }", IDP.token()))
                .isEqualTo("{data:{friend:{nickname:GRACE,seenBy:ada sees grace}}}");
    }

    @Test
    void aSubscriptionHasItsUserUntilTheSessionIsEnded() {
        String token = IDP.token();
        try (Socket greetings = subscribe("greetings", token);
                Socket secrets = subscribe("secrets", token);
                Socket anonymous = subscribe("greetings", null)) {
            assertThat(greetings.next()).contains("hello ada");
            assertThat(secrets.next()).contains("FORBIDDEN");
            assertThat(anonymous.next()).contains("UNAUTHORIZED");

            app.bean(Sessions.class).endToken(token);

            assertThat(greetings.next()).isEqualTo("closed 1008 token_revoked");
        }
    }

    @Test
    void aSubscriptionOverServerSentEventsDeliversNothingAfterTheEnd() {
        String events = new Browser()
                .send(
                        "POST",
                        app.url + "/graphql",
                        Values.json(Map.of("query", "subscription { farewells }")),
                        "Content-Type",
                        "application/json",
                        "Accept",
                        "text/event-stream",
                        "Authorization",
                        "Bearer " + IDP.token("sub", "leaver"))
                .body();

        assertThat(events).contains("before", "complete").doesNotContain("after");
    }

    record Note(String text) {}

    @Controller
    static class Queries {
        @Bean
        static GraphQlSourceBuilderCustomizer schema() {
            return source -> source.schemaResources(new ByteArrayResource(SCHEMA.getBytes(UTF_8)));
        }

        @QueryMapping
        String me(AuthInfo user) {
            return user.username();
        }

        @QueryMapping
        String maybe(Optional<AuthInfo> user) {
            return nullable(user.orElse(null));
        }

        @QueryMapping
        String nullable(@Nullable AuthInfo user) {
            return user == null ? "nobody" : user.username();
        }

        @QueryMapping
        String jwt(@AuthenticationPrincipal Jwt jwt) {
            return jwt == null ? "nobody" : jwt.getSubject();
        }

        @QueryMapping
        Callable<String> later(AuthInfo user) {
            return user::username;
        }

        @QueryMapping
        String second(@SecondCredential("gateway") AuthInfo gateway) {
            return gateway.username();
        }

        @RequirePermission("notes:write")
        @QueryMapping
        String secret() {
            return "classified";
        }

        @QueryMapping
        List<Note> notes() {
            return List.of(new Note("milk"));
        }

        @SchemaMapping
        String reader(AuthInfo user, Note note) {
            return user.username() + " reads " + note.text();
        }

        @BatchMapping
        List<String> readers(List<Note> notes, Authentication caller) {
            return Collections.nCopies(notes.size(), ((AuthInfo) caller.getPrincipal()).username());
        }

        @RequirePermission("notes:write")
        @BatchMapping
        List<String> hidden(List<Note> notes) {
            return Collections.nCopies(notes.size(), "classified");
        }

        @QueryMapping
        AuthInfo friend() {
            return AuthInfo.builder("directory", "grace").build();
        }

        @SchemaMapping
        String nickname(AuthInfo friend) {
            return friend.username().toUpperCase(Locale.ROOT);
        }

        @SchemaMapping(typeName = "AuthInfo")
        String seenBy(AuthInfo friend, AuthInfo user) {
            return user.username() + " sees " + friend.username();
        }

        @SubscriptionMapping
        Flux<String> farewells(AuthInfo user) {
            return Flux.just("before").concatWith(Mono.fromSupplier(() -> {
                app.bean(Sessions.class).endToken(user.token());
                return "after";
            }));
        }

        @SubscriptionMapping
        Flux<String> greetings(AuthInfo user) {
            return Flux.just("hello " + user.username()).concatWith(Flux.never());
        }

        @RequirePermission("notes:write")
        @SubscriptionMapping
        Flux<String> secrets() {
            return Flux.just("classified");
        }
    }
}
