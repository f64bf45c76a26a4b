package dev.lanyard.apikey;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * One API key, sent as a bearer token.
 *
 * @param name The username of a caller who sends this key.
 * @param key The key itself, of at least 16 characters.
 * @param sha256 SHA-256 of the key in hex. Set this instead of "key" to keep the key out of your settings.
 * @param roles Roles of a caller who sends this key.
 */
public record ApiKeyProperties(
        @Nullable String name,
        @Nullable String key,
        @Nullable String sha256,
        @DefaultValue List<String> roles) {

    @Override
    public String toString() {
        return "ApiKeyProperties[name=" + name + "]";
    }
}
