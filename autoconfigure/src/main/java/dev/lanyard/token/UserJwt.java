package dev.lanyard.token;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.AuthInfo;
import dev.lanyard.support.Json;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.security.oauth2.jwt.Jwt;

/** A user's token in the shape that Spring Security's decoder gives. Most requests never read it, so it converts late. */
public final class UserJwt extends Jwt {

    private static final long serialVersionUID = 1;
    private static final Map<String, Object> UNUSED = Map.of("unused", "");

    private final transient AuthInfo user;
    private transient volatile @Nullable Map<String, Object> converted;

    public UserJwt(AuthInfo user) {
        super("unused", null, null, UNUSED, UNUSED);
        this.user = user;
    }

    public AuthInfo user() {
        return user;
    }

    /** Empty for a user without a token, such as an API key's. */
    @Override
    public String getTokenValue() {
        return requireNonNullElse(user.token(), "");
    }

    @Override
    public Map<String, Object> getHeaders() {
        SignedToken signed = SignedToken.parse(getTokenValue());
        return signed == null ? Map.of("typ", "opaque") : signed.header().toJSONObject();
    }

    /** With instants for times, and a list for the audience. */
    @Override
    public Map<String, Object> getClaims() {
        Map<String, Object> known = converted;
        if (known == null) {
            Map<String, Object> claims = new LinkedHashMap<>(user.claims());
            Claims.TIMES.forEach(name -> claims.computeIfPresent(
                    name, (key, time) -> Instant.ofEpochMilli(Json.millis(user.claims(), name, 0))));
            claims.computeIfPresent("aud", (name, audience) -> Json.texts(audience));
            known = Collections.unmodifiableMap(claims);
            converted = known;
        }
        return known;
    }

    @Override
    public @Nullable Instant getIssuedAt() {
        return (Instant) getClaims().get("iat");
    }

    @Override
    public @Nullable Instant getExpiresAt() {
        return (Instant) getClaims().get("exp");
    }

    // A user cannot be read from data, so what is stored is a plain Jwt.
    private Object writeReplace() {
        return new Jwt(getTokenValue(), null, getExpiresAt(), getHeaders(), getClaims());
    }
}
