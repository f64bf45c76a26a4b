package dev.lanyard;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.lanyard.support.Hashes;
import dev.lanyard.support.Json;
import dev.lanyard.support.LogText;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.authority.SimpleGrantedAuthority;
import org.springframework.security.oauth2.core.oidc.StandardClaimAccessor;
import org.springframework.security.oauth2.core.user.OAuth2User;
import org.springframework.util.Assert;
import org.springframework.util.StringUtils;

/**
 * The authenticated caller. To get it, declare a handler parameter of this type. It is also the principal of Spring
 * Security's {@code Authentication}.
 *
 * <p>It is immutable. Its {@code toString()} and its JSON leave out {@link #token()} and {@link #accessToken()}.
 *
 * <p>It also has the accessors of Spring Security's own principals, so that expressions such as
 * {@code principal.subject} and {@code principal.attributes['email']} work.
 */
public final class AuthInfo implements OAuth2User, StandardClaimAccessor {

    private static final List<String> CLIENT_CLAIMS = List.of("client_id", "azp", "cid", "appid");

    private final Issuer issuer;
    private final String username;
    private final String sessionId;
    private final Map<String, Object> claims;
    private final Set<String> roles;
    private final Map<String, Object> extra;
    // Transient, so that serializers that read fields skip them too.
    private final transient @Nullable String token;
    private final transient Supplier<@Nullable String> accessToken;

    // False only in an object that a library made without the constructor, as Gson does, from data of unknown origin.
    private final transient boolean built;

    private AuthInfo(Builder builder) {
        this.built = true;
        this.issuer = builder.issuer;
        this.username = builder.username;
        this.claims = builder.claims;
        this.roles = builder.roles;
        this.extra = builder.extra;
        this.token = builder.token;
        this.accessToken = builder.accessToken;
        this.sessionId = builder.sessionId != null ? builder.sessionId : deriveSessionId();
    }

    // With a second constructor, Spring's data binding finds none to call. Jackson is told to call this one.
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    @SuppressWarnings("unused")
    private AuthInfo(Object json) {
        throw notFromData();
    }

    private static IllegalStateException notFromData() {
        return new IllegalStateException("An AuthInfo comes from authentication. It cannot be read from data.");
    }

    private <T> T genuine(T value) {
        if (!built) {
            throw notFromData();
        }
        return value;
    }

    /**
     * Returns a builder for a user, as an {@link Authenticator} or {@link RunAsUser} needs one. For {@code iss}, choose
     * a name that says where the user comes from.
     */
    public static Builder builder(String iss, String username) {
        return builder(new Issuer(iss, null, null), username);
    }

    /** Returns a builder for a user of the given issuer. */
    public static Builder builder(Issuer issuer, String username) {
        return new Builder(issuer, username);
    }

    /** Returns a builder that starts with this user's values. */
    public Builder toBuilder() {
        return new Builder(genuine(this));
    }

    /**
     * The {@code sub} claim, or the claim that the issuer's {@code usernameClaim} names. Two issuers may use the same
     * username for different people, so store it together with the {@code iss} of {@link #issuer()}.
     */
    public String username() {
        return genuine(username);
    }

    /**
     * A name for the session that is safe to log: the {@code sub} and {@code iat} claims, joined by a hyphen. Two
     * sessions can have the same one, so do not use it as a key. The username stands in for a missing {@code sub}.
     */
    public String sessionId() {
        return genuine(sessionId);
    }

    /** When the token was issued, from its {@code iat} claim. Null if it has none. */
    public @Nullable Instant sessionCreatedAt() {
        return claims().get("iat") instanceof Number ? Instant.ofEpochMilli(Json.millis(claims, "iat", 0)) : null;
    }

    /**
     * The client that the token was issued to. This is the first of the claims {@code client_id}, {@code azp},
     * {@code cid} and {@code appid} that the token has, or null if it has none.
     */
    public @Nullable String clientId() {
        for (String name : CLIENT_CLAIMS) {
            if (claims().get(name) != null) {
                return Json.text(claims, name);
            }
        }
        return null;
    }

    /** Who is acting as this user, from the {@code act.sub} claim. Null if nobody is. */
    public @Nullable String impersonatedBy() {
        return claims().get("act") instanceof Map<?, ?> actor ? subjectIn(actor) : null;
    }

    private static @Nullable String subjectIn(Map<?, ?> claims) {
        Object subject = claims.get("sub");
        return subject instanceof Long || subject instanceof Integer ? subject.toString() : Json.text(claims, "sub");
    }

    /** The scopes in the {@code scope} or {@code scp} claim, separated by spaces. Null if there are none. */
    public @Nullable String scope() {
        Object scope = claims().get("scope");
        List<String> scopes = Json.texts(scope != null ? scope : claims.get("scp"));
        return scopes.isEmpty() ? null : String.join(" ", scopes);
    }

    /** The user's roles, without the {@code ROLE_} prefix. */
    public Set<String> roles() {
        return genuine(roles);
    }

    /** The token that was verified, as it was sent. Null for an API key or another scheme. */
    public @Nullable String token() {
        return token;
    }

    /**
     * The provider's access token, if the user has a cookie session. Null otherwise: a bearer token is in
     * {@link #token()}.
     */
    public @Nullable String accessToken() {
        return accessToken.get();
    }

    /** The issuer that this user comes from. */
    public Issuer issuer() {
        return genuine(issuer);
    }

    /** All of the token's claims, as JSON values. A time such as {@code exp} is a number of seconds since the epoch. */
    public Map<String, Object> claims() {
        return genuine(claims);
    }

    /** The values that your {@link ExtraClaims} bean returned. Empty if you have no such bean. */
    public Map<String, Object> extra() {
        return genuine(extra);
    }

    /** The same as {@link #username()}. */
    @Override
    public String getName() {
        return username();
    }

    /** The same as {@link #claims()}. */
    @Override
    public Map<String, Object> getClaims() {
        return claims();
    }

    /** The same as {@link #claims()}. */
    @Override
    public Map<String, Object> getAttributes() {
        return claims();
    }

    /** A {@code SCOPE_} authority for each scope, and a {@code ROLE_} authority for each role. */
    @Override
    public List<GrantedAuthority> getAuthorities() {
        return Stream.concat(
                        Stream.of(StringUtils.tokenizeToStringArray(scope(), " "))
                                .map(scope -> "SCOPE_" + scope),
                        roles().stream().map(role -> "ROLE_" + role))
                .<GrantedAuthority>map(SimpleGrantedAuthority::new)
                .toList();
    }

    /** The {@code aud} claim. Empty if there is none. */
    public List<String> getAudience() {
        return Json.texts(claims().get("aud"));
    }

    /** The {@code jti} claim. Null if there is none. */
    public @Nullable String getId() {
        return Json.text(claims(), "jti");
    }

    /** The same as {@link #sessionCreatedAt()}. */
    public @Nullable Instant getIssuedAt() {
        return sessionCreatedAt();
    }

    /** When the token expires, from its {@code exp} claim. Null if it has none. */
    public @Nullable Instant getExpiresAt() {
        return claims().get("exp") instanceof Number ? Instant.ofEpochMilli(Json.millis(claims, "exp", 0)) : null;
    }

    @Override
    public String toString() {
        return "AuthInfo[username=" + LogText.of(username) + ", iss=" + LogText.of(issuer.iss()) + ", sessionId="
                + sessionId + "]";
    }

    @JsonValue
    Map<String, @Nullable Object> toJson() {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("username", username);
        json.put("sessionId", sessionId);
        json.put("sessionCreatedAt", Objects.toString(sessionCreatedAt(), null));
        json.put("clientId", clientId());
        json.put("impersonatedBy", impersonatedBy());
        json.put("scope", scope());
        json.put("roles", roles);
        json.put("issuer", issuer);
        json.put("claims", claims);
        json.put("extra", extra);
        return json;
    }

    private String deriveSessionId() {
        String subject = LogText.of(requireNonNullElse(subjectIn(claims), username));
        if (claims.get("iat") instanceof Number issuedAt) {
            return subject + "-" + issuedAt.longValue();
        }
        return subject + "-"
                + Hashes.id(issuer.iss(), requireNonNullElse(token, username)).substring(0, 10);
    }

    /**
     * The issuer of a user's token. It holds no keys or secrets.
     *
     * @param iss the issuer's {@code iss} from your settings, even if the token used an alias
     * @param url its public URL
     * @param logoutUrl where a browser ends its session there
     */
    public record Issuer(
            String iss, @Nullable String url, @Nullable String logoutUrl) {}

    /** Builds an {@link AuthInfo}. */
    public static final class Builder {

        private final Issuer issuer;
        private final String username;
        private @Nullable String sessionId;
        private Map<String, Object> claims = Map.of();
        private Set<String> roles = Set.of();
        private Map<String, Object> extra = Map.of();
        private @Nullable String token;
        private Supplier<@Nullable String> accessToken = () -> null;

        private Builder(Issuer issuer, String username) {
            Assert.hasText(username, "A user needs a username");
            this.issuer = issuer;
            this.username = username;
        }

        private Builder(AuthInfo original) {
            this(original.issuer, original.username);
            this.sessionId = original.sessionId;
            this.claims = original.claims;
            this.roles = original.roles;
            this.extra = original.extra;
            this.token = original.token;
            this.accessToken = original.accessToken;
        }

        /** Sets the claims. The client id, the scope and the session id are read from them. */
        public Builder claims(Map<String, ?> claims) {
            this.claims = Json.freeze(claims);
            this.sessionId = null;
            return this;
        }

        /** Sets the roles, named without the {@code ROLE_} prefix. */
        public Builder roles(Collection<String> roles) {
            this.roles = roles.isEmpty() ? Set.of() : Collections.unmodifiableSet(new LinkedHashSet<>(roles));
            return this;
        }

        /** Sets the application's own values. */
        public Builder extra(Map<String, ?> extra) {
            this.extra = Collections.unmodifiableMap(new LinkedHashMap<>(extra));
            return this;
        }

        /** Sets the verified token. */
        public Builder token(String token) {
            this.token = token;
            return this;
        }

        /** Sets the supplier of the access token. It is called only when somebody reads that token. */
        public Builder accessToken(Supplier<@Nullable String> accessToken) {
            this.accessToken = accessToken;
            return this;
        }

        /** Returns the user. */
        public AuthInfo build() {
            return new AuthInfo(this);
        }
    }
}
