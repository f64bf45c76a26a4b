package dev.lanyard.devtools.provider;

import static java.util.Objects.requireNonNull;

import dev.lanyard.devtools.mode.DevProperties;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.springframework.util.StringUtils;

/** Makes each development user's claims from the settings. */
final class DevUsers {

    static final String ROLES = "roles";

    private static final Set<String> PROVIDERS_OWN =
            Set.of("iss", "sub", "aud", "azp", "client_id", "exp", "iat", "nbf", "jti", "nonce", "sid", "auth_time");
    private static final List<DevProperties.User> DEFAULT = List.of(
            new DevProperties.User("alice", List.of("admin", "user"), Map.of()),
            new DevProperties.User("bob", List.of("user"), Map.of()));

    private DevUsers() {}

    /** By username, in the order of the settings. */
    static Map<String, Map<String, Object>> of(List<DevProperties.User> configured) {
        Map<String, Map<String, Object>> users = new LinkedHashMap<>();
        for (DevProperties.User user : configured.isEmpty() ? DEFAULT : configured) {
            String setting = "lanyard.dev.users[" + users.size() + "]";
            String username = InvalidSetting.require(
                    StringUtils.hasText(user.username()) ? user.username().strip() : null, setting, "username");
            if (users.put(username, claimsOf(username, user, setting)) != null) {
                throw new InvalidSetting(
                        setting,
                        "an earlier user is also named \"" + LogText.of(username) + "\".",
                        "Give each user another username.");
            }
        }
        return users;
    }

    private static Map<String, Object> claimsOf(String username, DevProperties.User user, String setting) {
        Map<String, Object> claims = new LinkedHashMap<>();
        claims.put("name", StringUtils.capitalize(username.replaceFirst("(?<=.)@.*", "")));
        claims.put("preferred_username", username);
        claims.put("email", username.contains("@") ? username : username + "@example.com");
        claims.put(
                ROLES,
                user.roles().stream()
                        .map(String::strip)
                        .filter(role -> !role.isEmpty())
                        .toList());
        user.claims().forEach((name, value) -> {
            if (PROVIDERS_OWN.contains(name) || name.equals(ROLES)) {
                throw new InvalidSetting(
                        setting + ".claims." + name,
                        "the provider sets this claim itself.",
                        "Remove it. The user's \"username\" and \"roles\" give the claims sub and roles.");
            }
            claims.put(name, toJson(value));
        });
        return claims;
    }

    /** Boot gives a list as a map with numbers for keys, and everything in a properties file as text. */
    private static Object toJson(Object value) {
        if (value instanceof Map<?, ?> parts) {
            if (!parts.isEmpty()
                    && IntStream.range(0, parts.size()).allMatch(i -> parts.containsKey(Integer.toString(i)))) {
                return IntStream.range(0, parts.size())
                        .mapToObj(i -> toJson(requireNonNull(parts.get(Integer.toString(i)))))
                        .toList();
            }
            Map<String, Object> object = new LinkedHashMap<>();
            parts.forEach((name, part) -> object.put(name.toString(), toJson(part)));
            return object;
        }
        return value.equals("true") || value.equals("false") ? Boolean.valueOf(value.toString()) : value;
    }
}
