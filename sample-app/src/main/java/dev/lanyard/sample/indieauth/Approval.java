package dev.lanyard.sample.indieauth;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.lanyard.AuthInfo;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/**
 * What a user has let an app do. It travels in the claims of the code and the tokens, so nothing is stored.
 *
 * @param me the URL by which apps know the user
 */
record Approval(AuthInfo user, String me, String clientId, List<String> scopes) {
    /** The permission that each scope stands for. */
    static final Map<String, String> PERMISSIONS = Map.of("create", "posts:write", "comment", "comments:write");

    // The issuer of the blog's own tokens. Any other issuer could put these claims in its tokens too.
    private static final String ISSUER = "blog";

    /** Whether the caller is an app with one of these tokens. */
    static boolean isIn(AuthInfo caller) {
        return caller.issuer().iss().equals(ISSUER) && caller.claims().containsKey("me");
    }

    static Approval of(AuthInfo token) {
        Map<String, Object> claims = token.claims();
        AuthInfo user = AuthInfo.builder(text(claims, "user_iss"), text(claims, "user_name"))
                .roles(((List<?>) requireNonNull(claims.get("user_roles")))
                        .stream().map(String::valueOf).toList())
                .claims(Map.of("name", text(claims, "name")))
                .build();
        return new Approval(user, text(claims, "me"), text(claims, "client_id"), scopesIn(token.scope()));
    }

    private static String text(Map<String, Object> claims, String name) {
        return (String) requireNonNull(claims.get(name));
    }

    static List<String> scopesIn(@Nullable String scope) {
        return Stream.of(StringUtils.tokenizeToStringArray(scope, " "))
                .distinct()
                .toList();
    }

    /** A username is unique only within its issuer. This is unique, and too long for a password account's name. */
    static String idOf(AuthInfo user) {
        return sha256(sha256(user.issuer().iss()) + user.username());
    }

    /** In base64url, as PKCE has it. */
    static String sha256(String text) {
        try {
            return Base64.getUrlEncoder()
                    .withoutPadding()
                    .encodeToString(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has SHA-256", e);
        }
    }

    String subject() {
        return idOf(user);
    }

    String scope() {
        return String.join(" ", scopes);
    }

    Approval limitedTo(List<String> fewer) {
        return new Approval(user, me, clientId, fewer);
    }

    Map<String, Object> claims() {
        return new HashMap<>(Map.of(
                "me", me,
                "client_id", clientId,
                "scope", scope(),
                "roles", scopes.stream().map(scope -> "app-" + scope).toList(),
                "name", user.claims().get("name") instanceof String name ? name : user.username(),
                "user_iss", user.issuer().iss(),
                "user_name", user.username(),
                "user_roles", List.copyOf(user.roles())));
    }
}
