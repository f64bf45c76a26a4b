package dev.lanyard.sample;

import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import com.nimbusds.oauth2.sdk.AccessTokenResponse;
import com.nimbusds.oauth2.sdk.AuthorizationCode;
import com.nimbusds.oauth2.sdk.AuthorizationCodeGrant;
import com.nimbusds.oauth2.sdk.AuthorizationGrant;
import com.nimbusds.oauth2.sdk.AuthorizationRequest;
import com.nimbusds.oauth2.sdk.AuthorizationResponse;
import com.nimbusds.oauth2.sdk.RefreshTokenGrant;
import com.nimbusds.oauth2.sdk.ResponseType;
import com.nimbusds.oauth2.sdk.Scope;
import com.nimbusds.oauth2.sdk.TokenRequest;
import com.nimbusds.oauth2.sdk.TokenResponse;
import com.nimbusds.oauth2.sdk.TokenRevocationRequest;
import com.nimbusds.oauth2.sdk.id.ClientID;
import com.nimbusds.oauth2.sdk.id.State;
import com.nimbusds.oauth2.sdk.pkce.CodeChallengeMethod;
import com.nimbusds.oauth2.sdk.pkce.CodeVerifier;
import com.nimbusds.oauth2.sdk.token.BearerAccessToken;
import com.nimbusds.oauth2.sdk.token.RefreshToken;
import com.nimbusds.oauth2.sdk.token.Token;
import com.nimbusds.oauth2.sdk.token.Tokens;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.web.util.HtmlUtils;

/** The app in these tests is Nimbus's OAuth client library. Nothing calls the app's own URLs. */
class IndieAuthTests {
    private static final String SECRET = "a secret of at least thirty-two bytes";
    private static final ClientID APP_ID = new ClientID("http://127.0.0.1:1/");
    private static final URI CALLBACK = URI.create("http://127.0.0.1:1/callback?from=blog");
    private static final Map<String, String> POST = Map.of("title", "From an app", "body", "Text");

    @AutoClose
    private static final SampleServer BLOG =
            new SampleServer("lanyard.accepted-findings=no-login", """
            JWT_TRUSTED_ISSUERS={"iss": "staff", "secret": "%s", "rolesClaims": "roles"}
            """.formatted(SECRET));

    private final CodeVerifier verifier = new CodeVerifier();
    private final State state = new State("a b&c+\"d");
    private final String username = UUID.randomUUID().toString();

    @AfterEach
    void resetTheClock() {
        BLOG.skip(Duration.ZERO);
    }

    private static String staffToken(String username, String role) throws Exception {
        SignedJWT token = new SignedJWT(
                new JWSHeader(JWSAlgorithm.HS256),
                new JWTClaimsSet.Builder()
                        .issuer("staff")
                        .subject(username)
                        .claim("roles", List.of(role))
                        .build());
        token.sign(new MACSigner(SECRET));
        return token.serialize();
    }

    private Client user(String role) throws Exception {
        return BLOG.client().bearer(staffToken(username, role));
    }

    private String request(String scope) {
        return new AuthorizationRequest.Builder(ResponseType.CODE, APP_ID)
                .endpointURI(URI.create(BLOG.url() + "/indieauth"))
                .redirectionURI(CALLBACK)
                .scope(Scope.parse(scope))
                .state(state)
                .codeChallenge(verifier, CodeChallengeMethod.S256)
                .build()
                .toURI()
                .toString();
    }

    private AuthorizationResponse decide(Client user, String url, String decision) throws Exception {
        Client.Answer page = user.form(url, Map.of("decision", decision));
        Matcher forward = Pattern.compile("content=\"0; url=([^\"]+)\"").matcher(page.body());
        assertThat(forward.find()).as(page.body()).isTrue();
        String destination = HtmlUtils.htmlUnescape(forward.group(1));
        assertThat(destination).startsWith(CALLBACK + "&");
        AuthorizationResponse response = AuthorizationResponse.parse(URI.create(destination));
        assertThat(response.getState()).isEqualTo(state);
        return response;
    }

    private AuthorizationCode code(Client user, String scope) throws Exception {
        return decide(user, request(scope), "approve").toSuccessResponse().getAuthorizationCode();
    }

    private static TokenResponse send(ClientID client, AuthorizationGrant grant, String scope) throws Exception {
        return TokenResponse.parse(new TokenRequest.Builder(URI.create(BLOG.url() + "/indieauth/token"), client, grant)
                .scope(Scope.parse(scope))
                .build()
                .toHTTPRequest()
                .send());
    }

    private TokenResponse redeem(AuthorizationCode code) throws Exception {
        return send(APP_ID, new AuthorizationCodeGrant(code, CALLBACK, verifier), null);
    }

    private static TokenResponse refresh(Token token, String scope) throws Exception {
        return send(APP_ID, new RefreshTokenGrant(new RefreshToken(token.getValue())), scope);
    }

    private Tokens tokens(String role, String scope) throws Exception {
        return redeem(code(user(role), scope)).toSuccessResponse().getTokens();
    }

    private static String error(TokenResponse response) {
        assertThat(response.toErrorResponse().getErrorObject().getHTTPStatusCode())
                .isEqualTo(400);
        return response.toErrorResponse().getErrorObject().getCode();
    }

    private static int post(Token token) {
        return BLOG.client()
                .bearer(token.getValue())
                .json("POST", "/api/posts", POST)
                .status();
    }

    private static int revoke(Token token) throws Exception {
        return new TokenRevocationRequest(URI.create(BLOG.url() + "/indieauth/revoke"), APP_ID, token)
                .toHTTPRequest()
                .send()
                .getStatusCode();
    }

    @Test
    void anApprovedAppPostsForItsUser() throws Exception {
        assertThat(user("writer").get(request("create")).body())
                .contains(APP_ID.getValue(), "Write posts")
                .doesNotContain("Write comments");

        AccessTokenResponse response =
                redeem(code(user("writer"), "create unknown")).toSuccessResponse();

        assertThat(response.getTokens().getBearerAccessToken().getScope()).isEqualTo(new Scope("create"));
        assertThat(response.getTokens().getAccessToken().getLifetime()).isEqualTo(900);
        assertThat(post(response.getTokens().getAccessToken())).isEqualTo(201);
        assertThat(BLOG.client()
                        .get((String) response.getCustomParameters().get("me"))
                        .headers()
                        .allValues("Link"))
                .contains("<" + BLOG.url() + "/indieauth>; rel=\"authorization_endpoint\"");
    }

    @Test
    void onlyAUsersOwnClickApproves() throws Exception {
        Map<String, String> approve = Map.of("decision", "approve");
        for (String url : List.of(request("create"), request("create") + "&decision=approve")) {
            assertThat(decide(user("writer"), url, "deny")
                            .toErrorResponse()
                            .getErrorObject()
                            .getCode())
                    .isEqualTo("access_denied");
        }
        assertThat(BLOG.client().form(request("create"), approve).status()).isEqualTo(401);
        assertThat(user("writer")
                        .header("Origin", "https://elsewhere.example")
                        .form(request("create"), approve)
                        .status())
                .isEqualTo(403);
        Client app =
                BLOG.client().bearer(tokens("writer", "create").getAccessToken().getValue());
        assertThat(app.form(request("create"), approve).status()).isEqualTo(403);
    }

    @ParameterizedTest
    @CsvSource({
        "redirect_uri, http://127.0.0.1:2/callback",
        "redirect_uri, javascript://127.0.0.1:1/",
        "redirect_uri, //127.0.0.1:1/",
        "client_id, app",
        "code_challenge_method, plain",
        "code_challenge, short",
        "response_type, token",
        "scope, unknown",
        "state, ''"
    })
    void aBadRequestIsNotSentBackToTheApp(String name, String value) throws Exception {
        String url = request("create").replaceFirst("(?<=[?&])" + name + "=[^&]*", name + "=" + value);
        Client.Answer answer = user("writer").form(url, Map.of("decision", "approve"));
        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.at("/detail")).startsWith(name.replace("_method", ""));
    }

    @Test
    void aCodeWorksOnceAndOnlyForTheAppThatAsked() throws Exception {
        AuthorizationCode code = code(user("writer"), "create");
        assertThat(List.of(
                        send(APP_ID, new AuthorizationCodeGrant(code, CALLBACK, new CodeVerifier()), null),
                        send(APP_ID, new AuthorizationCodeGrant(code, CALLBACK.resolve("other"), verifier), null),
                        send(
                                new ClientID("http://127.0.0.1:2/"),
                                new AuthorizationCodeGrant(code, CALLBACK, verifier),
                                null),
                        refresh(new RefreshToken(code.getValue()), null)))
                .extracting(IndieAuthTests::error)
                .containsOnly("invalid_grant");
        assertThat(error(send(APP_ID, new AuthorizationCodeGrant(code, CALLBACK), null)))
                .isEqualTo("invalid_request");
        assertThat(post(new BearerAccessToken(code.getValue()))).isEqualTo(401);

        assertThat(redeem(code).indicatesSuccess()).isTrue();
        assertThat(error(redeem(code))).isEqualTo("invalid_grant");
    }

    @Test
    void aCodeExpires() throws Exception {
        AuthorizationCode code = code(user("writer"), "create");
        BLOG.skip(Duration.ofMinutes(2));
        assertThat(error(redeem(code))).isEqualTo("invalid_grant");
    }

    @Test
    void aRefreshTokenWorksOnceAndCanNarrowTheScope() throws Exception {
        Tokens first = tokens("writer", "create comment");
        assertThat(error(refresh(first.getRefreshToken(), "delete"))).isEqualTo("invalid_scope");
        assertThat(error(refresh(first.getAccessToken(), null))).isEqualTo("invalid_grant");
        assertThat(post(first.getRefreshToken())).isEqualTo(401);
        assertThat(BLOG.client()
                        .json(
                                "POST",
                                "/api/auth/refresh",
                                Map.of("refreshToken", first.getRefreshToken().getValue()))
                        .status())
                .isEqualTo(401);

        Tokens narrow =
                refresh(first.getRefreshToken(), "comment").toSuccessResponse().getTokens();

        assertThat(post(narrow.getAccessToken())).isEqualTo(403);
        assertThat(error(refresh(first.getRefreshToken(), null))).isEqualTo("invalid_grant");
        assertThat(post(refresh(narrow.getRefreshToken(), null)
                        .toSuccessResponse()
                        .getTokens()
                        .getAccessToken()))
                .isEqualTo(201);
    }

    @Test
    void anAppMayDoNoMoreThanItsUser() throws Exception {
        Token commenters = tokens("commenter", "create comment").getAccessToken();
        assertThat(post(commenters)).isEqualTo(403);

        Token writers = tokens("writer", "create").getAccessToken();
        BLOG.client()
                .bearer(staffToken("boss", "admin"))
                .json(
                        "PUT",
                        "/api/denials",
                        Map.of("issuer", "staff", "username", username, "permission", "posts:write"));
        assertThat(post(writers)).isEqualTo(403);
    }

    @Test
    void revokedTokensAreRefused() throws Exception {
        Tokens tokens = tokens("writer", "create");
        assertThat(List.of(
                        revoke(tokens.getAccessToken()),
                        revoke(tokens.getRefreshToken()),
                        revoke(tokens.getRefreshToken())))
                .containsOnly(200);
        assertThat(post(tokens.getAccessToken())).isEqualTo(401);
        assertThat(error(refresh(tokens.getRefreshToken(), null))).isEqualTo("invalid_grant");
    }

    @Test
    void onlyAGenuineTokenOfAnAppIsRevoked() throws Exception {
        Token genuine = tokens("writer", "create").getAccessToken();
        Token users = new BearerAccessToken(staffToken(username, "writer"));
        Token unsigned = new BearerAccessToken(genuine.getValue().replaceFirst("[^.]+$", "A".repeat(43)));

        assertThat(List.of(revoke(unsigned), revoke(users), revoke(new BearerAccessToken("nonsense"))))
                .containsOnly(200);
        assertThat(List.of(post(genuine), post(users))).containsOnly(201);
    }

    @Test
    void aMalformedRequestGetsAnOAuthError() {
        Client client = BLOG.client();
        Client.Answer password = client.form("/indieauth/token", Map.of("grant_type", "password"));
        assertThat(password.at("/error")).isEqualTo("unsupported_grant_type");
        assertThat(password.header("Cache-Control")).contains("no-store");
        assertThat(List.of(
                        client.form("/indieauth/token", Map.of()),
                        client.form("/indieauth/revoke?token=x", Map.of()),
                        client.json("POST", "/indieauth/token", Map.of("grant_type", "refresh_token"))))
                .extracting(answer -> answer.at("/error"))
                .containsOnly("invalid_request");
    }
}
