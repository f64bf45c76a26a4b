package dev.lanyard.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class BlogTests {
    private static final Map<String, String> DRAFT = Map.of("title", "A title", "body", "Some text");

    @AutoClose
    private static final SampleServer APP = new SampleServer();

    private static Client admin;
    private static Client writer;
    private static Client commenter;

    @BeforeAll
    static void logIn() {
        admin = APP.client().loggedInAs("alice");
        writer = APP.client().loggedInAs("bob");
        commenter = APP.client().loggedInAs("carol");
    }

    @Test
    void homeGreetsAUserAndInvitesAStranger() {
        assertThat(writer.get("/").body()).contains("Hello, Bob").doesNotContain("development user");
        Client.Answer home = APP.client().get("/");
        assertThat(home.body()).contains("Hello, stranger", "Log in as a development user");
        assertThat(home.header("Content-Security-Policy"))
                .startsWith("default-src 'self'")
                .doesNotContain("unsafe");
    }

    @Test
    void anyoneReadsEvenWithABadToken() {
        Client stranger = APP.client().bearer("nonsense");
        assertThat(stranger.get("/api/posts").json()).isNotEmpty();
        assertThat(stranger.get("/api/posts/1").at("/title")).isEqualTo("Who may do what");
        assertThat(stranger.get("/api/posts/999").status()).isEqualTo(404);
        assertThat(stranger.get("/style.css").status()).isEqualTo(200);
    }

    @Test
    void healthIsOpenAndTheRouteListIsNot() {
        assertThat(APP.client().get("/actuator/health").at("/status")).isEqualTo("UP");
        assertThat(APP.client().get("/actuator/lanyard").status()).isEqualTo(401);
        assertThat(admin.get("/actuator/lanyard").body()).contains("/dashboard");
    }

    @Test
    void everythingElseNeedsAUser() {
        assertThat(APP.client().get("/api/me").at("/code")).isEqualTo("token_missing");
        assertThat(APP.client().json("POST", "/api/posts", DRAFT).status()).isEqualTo(401);
        assertThat(APP.client().form("/write", DRAFT).status()).isEqualTo(401);
    }

    @Test
    void aCommenterCommentsButDoesNotPost() {
        assertThat(commenter.json("POST", "/api/posts", DRAFT).at("/code")).isEqualTo("access_denied");
        assertThat(commenter.form("/write", DRAFT).status()).isEqualTo(403);
        assertThat(commenter.get("/dashboard").body()).contains("You may not write posts.");
        assertThat(commenter
                        .json("POST", newPost() + "/comments", Map.of("body", "Nice"))
                        .at("/comments/0/author/name"))
                .isEqualTo("Carol");
    }

    @Test
    void onlyTheAuthorOrAnAdminEdits() {
        String post = newPost();
        assertThat(writer.json("PUT", post, Map.of("title", "Mine", "body", "x"))
                        .at("/title"))
                .isEqualTo("Mine");
        assertThat(admin.json("PUT", post, Map.of("title", "Tidied", "body", "x"))
                        .at("/author/username"))
                .isEqualTo("bob");
        assertThat(commenter.json("PUT", post, DRAFT).status()).isEqualTo(403);
        assertThat(writer.json("PUT", "/api/posts/1", DRAFT).status()).isEqualTo(403);
        assertThat(writer.form("/edit?id=1", DRAFT).status()).isEqualTo(403);
        assertThat(APP.client().get(post).at("/title")).isEqualTo("Tidied");
    }

    @Test
    void theSameUsernameAtAnotherIssuerIsSomebodyElse() {
        Client namesake = APP.client()
                .bearer(APP.client()
                        .json("POST", "/api/auth/register", Map.of("username", "bob", "password", "long enough"))
                        .at("/accessToken"));
        assertThat(namesake.json("POST", "/api/posts", DRAFT).status()).isEqualTo(201);
        assertThat(namesake.json("PUT", newPost(), DRAFT).status()).isEqualTo(403);
    }

    @Test
    void anAdminDeniesOneUserAPermissionAndGivesItBack() {
        String post = newPost();
        Map<String, String> denial =
                Map.of("issuer", writer.get("/api/me").at("/issuer/iss"), "username", "bob", "permission", "posts:*");
        assertThat(writer.json("PUT", "/api/denials", denial).status()).isEqualTo(403);

        assertThat(admin.json("PUT", "/api/denials", denial).status()).isEqualTo(204);
        assertThat(admin.get("/dashboard").body()).contains("<b>bob</b> is denied");
        assertThat(writer.json("POST", "/api/posts", DRAFT).status()).isEqualTo(403);
        assertThat(writer.json("PUT", post, DRAFT).status()).isEqualTo(403);
        assertThat(writer.json("POST", post + "/comments", Map.of("body", "Still here"))
                        .status())
                .isEqualTo(201);
        assertThat(admin.json("POST", "/api/posts", DRAFT).status()).isEqualTo(201);
        assertThat(writer.json("DELETE", "/api/denials", denial).status()).isEqualTo(403);

        assertThat(admin.json("DELETE", "/api/denials", denial).status()).isEqualTo(204);
        assertThat(writer.json("PUT", post, DRAFT).status()).isEqualTo(200);
    }

    @Test
    void textFromAFormStaysText() {
        Client.Answer home =
                writer.follow(writer.form("/write", Map.of("title", "<script>1</script>", "body", "Grüße")));
        assertThat(home.body())
                .contains("&lt;script&gt;1&lt;/script&gt;", "Grüße")
                .doesNotContain("<script>");
    }

    @Test
    void aPostWithoutATitleIsABadRequest() {
        assertThat(writer.json("POST", "/api/posts", Map.of("body", "x")).status())
                .isEqualTo(400);
        assertThat(writer.form("/write", Map.of("title", " ", "body", "x")).status())
                .isEqualTo(400);
    }

    private static String newPost() {
        return "/api/posts/" + writer.json("POST", "/api/posts", DRAFT).at("/id");
    }
}
