package dev.lanyard.token;

import static java.util.Objects.requireNonNull;

import dev.lanyard.AuthInfo;
import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.key.VerificationKey;
import dev.lanyard.support.Hashes;
import dev.lanyard.support.Json;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.GrantedAuthority;

/** A token that its issuer made. Whether it is good right now is for the token validator to say, every time. */
public final class VerifiedToken {

    private static final int FIXED_BYTES = 900;
    private static final int STRING_BYTES = 48;
    private static final int MEMBER_BYTES = 56;
    private static final int CONTAINER_BYTES = 176;

    private final Issuer issuer;
    private final @Nullable VerificationKey key;
    private final AuthInfo user;
    private final String value;
    private final List<GrantedAuthority> authorities;
    private final boolean opaque;
    private final long expiresAt;
    private final long validFrom;
    private final long issuedAt;
    private final long loggedInAt;
    private final boolean forUs;
    private final boolean senderBound;
    private final @Nullable String client;
    private volatile @Nullable String id;
    private volatile @Nullable Object derived;

    public VerifiedToken(Issuer issuer, @Nullable VerificationKey key, AuthInfo user, boolean opaque) {
        this(issuer, key, user, requireNonNull(user.token()), opaque);
    }

    VerifiedToken(Issuer issuer, @Nullable VerificationKey key, AuthInfo user, String value, boolean opaque) {
        Map<String, Object> claims = user.claims();
        this.issuer = issuer;
        this.key = key;
        this.user = user;
        this.value = value;
        this.opaque = opaque;
        this.authorities = UserMapper.toAuthorities(user);
        this.expiresAt = Json.millis(claims, "exp", Long.MAX_VALUE);
        this.issuedAt = IssueTime.of(claims, issuer.client().context().clock());
        this.validFrom = Math.max(Json.millis(claims, "iat", 0), Json.millis(claims, "nbf", 0));
        this.loggedInAt = Json.millis(claims, "auth_time", 0);
        this.forUs = ClaimChecks.wrongRecipient(issuer.rules(), user) == null;
        this.senderBound = claims.containsKey("cnf");
        this.client = clientOf(user);
    }

    public Issuer issuer() {
        return issuer;
    }

    public AuthInfo user() {
        return user;
    }

    /**
     * The token without its encryption. Cookies and {@code id_token_hint} take this form, so that a session needs no
     * decryption key. The user's {@link AuthInfo#token()} stays as it was sent.
     */
    public String value() {
        return value;
    }

    /** Epoch milliseconds; the largest long without {@code exp}. */
    public long expiresAt() {
        return expiresAt;
    }

    /** A hash that names this token. */
    public String id() {
        String known = id;
        if (known == null) {
            known = opaque ? Hashes.id(value()) : SignedToken.idOf(value());
            id = known;
        }
        return known;
    }

    /** Whether a cookie may hold it: a token for the login client need not match the audience and client lists. */
    public boolean fitsCookie(@Nullable String loginClient) {
        return forUs || (loginClient != null && isIssuedTo(loginClient));
    }

    /** Whether it is an ID token for this client, or an access token that this client got. */
    public boolean isIssuedTo(String clientId) {
        return clientId.equals(client);
    }

    private static @Nullable String clientOf(AuthInfo user) {
        String named = user.clientId();
        List<String> audience = named != null ? List.of(named) : user.getAudience();
        return audience.size() == 1 ? audience.get(0) : null;
    }

    /** Epoch milliseconds; zero, older than any revocation, without {@code iat}. */
    public long issuedAt() {
        return issuedAt;
    }

    /** Its {@code auth_time} in epoch milliseconds; zero without one. */
    public long loggedInAt() {
        return loggedInAt;
    }

    public long validFrom() {
        return validFrom;
    }

    /** Whether it matches the audience and client lists. */
    public boolean isForUs() {
        return forUs;
    }

    /** Says which list it does not match. */
    public Refusal wrongRecipient() {
        return requireNonNull(ClaimChecks.wrongRecipient(issuer.rules(), user));
    }

    public boolean isSenderBound() {
        return senderBound;
    }

    @Nullable
    VerificationKey key() {
        return key;
    }

    public List<GrantedAuthority> authorities() {
        return authorities;
    }

    /** Keeps one value that is worked out from this token, such as its revocation keys, for as long as the token. */
    public <T> T derived(Class<T> type, Function<VerifiedToken, T> derive) {
        Object known = derived;
        if (!type.isInstance(known)) {
            known = derive.apply(this);
            derived = known;
        }
        return type.cast(known);
    }

    /** An upper estimate of the heap that a cache entry for it holds. */
    int weight() {
        int authorityBytes = authorities.stream()
                .mapToInt(authority -> 2 * MEMBER_BYTES + weigh(authority.getAuthority()))
                .sum();
        String sent = requireNonNull(user.token());
        int tokenBytes = value.length() + (sent.equals(value) ? 0 : sent.length());
        return FIXED_BYTES + tokenBytes + weigh(user.sessionId()) + weigh(user.claims()) + authorityBytes;
    }

    private static int weigh(@Nullable Object value) {
        int bytes = CONTAINER_BYTES;
        if (value instanceof Map<?, ?> object) {
            for (Map.Entry<?, ?> member : object.entrySet()) {
                bytes += MEMBER_BYTES + weigh(member.getKey()) + weigh(member.getValue());
            }
            return bytes;
        } else if (value instanceof List<?> items) {
            for (Object item : items) {
                bytes += Long.BYTES + weigh(item);
            }
            return bytes;
        }
        return STRING_BYTES + (value instanceof String text ? 2 * text.length() : 0);
    }
}
