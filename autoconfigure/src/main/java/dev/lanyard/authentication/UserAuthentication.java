package dev.lanyard.authentication;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.lanyard.AuthInfo;
import dev.lanyard.support.Json;
import dev.lanyard.token.UserJwt;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.lang.Contract;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationToken;

/** Spring Security's view of an {@link AuthInfo}. It is mutable, so each request gets its own. */
public final class UserAuthentication extends JwtAuthenticationToken {

    private static final long serialVersionUID = 1;

    private final transient AuthInfo user;
    private final transient @Nullable Standing standing;
    private final transient AuthenticationFactory factory;
    private final String issuer;
    private final List<GrantedAuthority> authorities;

    UserAuthentication(
            AuthInfo user,
            String name,
            List<GrantedAuthority> authorities,
            String issuer,
            @Nullable Standing standing,
            AuthenticationFactory factory) {
        // The superclass would check and copy the list for every request.
        super(new UserJwt(user), List.of(), name);
        this.authorities = List.copyOf(authorities);
        this.user = user;
        this.issuer = issuer;
        this.standing = standing;
        this.factory = factory;
    }

    /** The user behind any authentication, the application's own kinds included; null when anonymous. */
    public static @Nullable AuthInfo userOf(@Nullable Authentication authentication) {
        if (!isUser(authentication)) {
            return null;
        }
        return authentication instanceof UserAuthentication ours ? ours.user : Principals.userOf(authentication);
    }

    @Contract("null -> false")
    public static boolean isUser(@Nullable Authentication authentication) {
        return authentication != null
                && authentication.isAuthenticated()
                && !(authentication instanceof AnonymousAuthenticationToken);
    }

    /** The issuer's name as configured, of which there are few enough to tag a meter with. */
    public String issuer() {
        return issuer;
    }

    /** Whether its token is the ID token of a cookie session, which is not for other services. */
    public boolean isOauthSession() {
        return standing != null && standing.session() != null;
    }

    /** When the token that it was made of expires, in epoch milliseconds; the largest long if it never does. */
    public long expiresAt() {
        return standing == null ? Long.MAX_VALUE : standing.expiresAt();
    }

    /** When the user logged in, in epoch milliseconds; zero if that is not known. A refresh does not change it. */
    public long loggedInAt() {
        return standing == null ? Json.millis(user.claims(), "auth_time", 0) : standing.loggedInAt();
    }

    /** Whether its token or session has been ended since. This asks nobody. */
    public boolean hasEnded() {
        return standing != null && factory.validator().hasEnded(standing);
    }

    /** Whether Unified Auth or the application's vetoes now refuse its token. This may ask them. */
    public boolean isVetoed() {
        return standing != null && factory.validator().isVetoed(standing.token());
    }

    @JsonValue
    public AuthInfo user() {
        return user;
    }

    @Override
    public Collection<GrantedAuthority> getAuthorities() {
        return authorities;
    }

    @Override
    public String toString() {
        return "UserAuthentication[name=" + getName() + ", authorities=" + authorities + "]";
    }

    @Override
    public Object getPrincipal() {
        if (factory.principalType() == PrincipalType.AUTH_INFO) {
            return user;
        }
        return isOauthSession() ? Principals.oidcUser(this) : getToken();
    }

    /** Spring's filters pass a token that they find here on to other services, which an ID token is not for. */
    @Override
    public Object getCredentials() {
        return isOauthSession() || user.token() == null ? "" : getToken();
    }

    @Override
    public Map<String, Object> getTokenAttributes() {
        return factory.principalType() == PrincipalType.AUTH_INFO
                ? user.claims()
                : getToken().getClaims();
    }

    /** SockJS compares the principals of a session's requests, between which a refresh may have changed the token. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof UserAuthentication that && identity().equals(that.identity());
    }

    @Override
    public int hashCode() {
        return identity().hashCode();
    }

    private List<Object> identity() {
        return List.of(
                issuer,
                user.issuer().iss(),
                user.username(),
                AuthorityUtils.authorityListToSet(getAuthorities()),
                isAuthenticated());
    }
}
