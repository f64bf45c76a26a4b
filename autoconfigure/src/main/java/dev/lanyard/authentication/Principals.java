package dev.lanyard.authentication;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.AuthInfo;
import dev.lanyard.token.UserJwt;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.oauth2.client.authentication.OAuth2AuthenticationToken;
import org.springframework.security.oauth2.core.OAuth2AccessToken;
import org.springframework.security.oauth2.core.OAuth2AuthenticatedPrincipal;
import org.springframework.security.oauth2.core.oidc.OidcIdToken;
import org.springframework.security.oauth2.core.oidc.user.DefaultOidcUser;
import org.springframework.security.oauth2.core.oidc.user.OidcUser;
import org.springframework.security.oauth2.core.user.DefaultOAuth2User;
import org.springframework.security.oauth2.core.user.OAuth2User;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtClaimAccessor;
import org.springframework.security.oauth2.server.resource.authentication.AbstractOAuth2TokenAuthenticationToken;
import org.springframework.security.oauth2.server.resource.authentication.BearerTokenAuthentication;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationToken;

/** Converts between an {@link AuthInfo} and the types in which Spring Security's own OAuth support shows a user. */
public final class Principals {

    /** The name by which Spring Security's OAuth client knows Lanyard's login. */
    public static final String REGISTRATION_ID = "lanyard";

    private static final String ROLE = "ROLE_";

    private static final Map<Class<?>, Function<UserAuthentication, Object>> VIEWS = Map.of(
            Jwt.class, UserAuthentication::getToken,
            JwtClaimAccessor.class, UserAuthentication::getToken,
            OidcUser.class, Principals::oidcUser,
            DefaultOidcUser.class, Principals::oidcUser,
            DefaultOAuth2User.class, Principals::oidcUser,
            OAuth2User.class, Principals::oidcUser,
            OAuth2AuthenticatedPrincipal.class, Principals::oidcUser,
            OAuth2AuthenticationToken.class,
                    ours -> new OAuth2AuthenticationToken(oidcUser(ours), ours.getAuthorities(), REGISTRATION_ID),
            BearerTokenAuthentication.class, Principals::bearer);

    private Principals() {}

    public static boolean offers(Class<?> type) {
        return VIEWS.containsKey(type);
    }

    /** Null unless the user is one of Lanyard's, and the type is one that is {@linkplain #offers offered}. */
    public static @Nullable Object as(@Nullable Authentication authentication, Class<?> type) {
        Function<UserAuthentication, Object> view = VIEWS.get(type);
        return view != null && authentication instanceof UserAuthentication ours ? view.apply(ours) : null;
    }

    static OidcUser oidcUser(UserAuthentication ours) {
        Map<String, Object> claims = new LinkedHashMap<>(ours.getToken().getClaims());
        // Spring's types insist on a subject and a token, which the holder of an API key lacks.
        if (claims.get("sub") == null) {
            claims.put("sub", ours.user().username());
        }
        return new LoginUser(
                ours,
                new OidcIdToken(tokenOf(ours), issuedAt(ours), ours.getToken().getExpiresAt(), claims));
    }

    private static BearerTokenAuthentication bearer(UserAuthentication ours) {
        return new BearerTokenAuthentication(
                oidcUser(ours),
                new OAuth2AccessToken(
                        OAuth2AccessToken.TokenType.BEARER,
                        tokenOf(ours),
                        issuedAt(ours),
                        ours.getToken().getExpiresAt()),
                ours.getAuthorities());
    }

    private static String tokenOf(UserAuthentication ours) {
        return requireNonNullElse(ours.user().token(), "none");
    }

    /** They also insist that it comes before the expiry. */
    private static @Nullable Instant issuedAt(UserAuthentication ours) {
        Instant issued = ours.getToken().getIssuedAt();
        Instant expires = ours.getToken().getExpiresAt();
        return issued == null || expires == null || issued.isBefore(expires) ? issued : null;
    }

    /** The user of an authentication that the application or Spring Security made. */
    static AuthInfo userOf(Authentication other) {
        Object principal = other.getPrincipal();
        if (principal instanceof AuthInfo user) {
            return user;
        } else if (principal instanceof LoginUser login) {
            return login.user;
        }
        Set<String> roles = rolesIn(other.getAuthorities());
        if (other instanceof JwtAuthenticationToken jwt && jwt.getToken() instanceof UserJwt decoded) {
            roles.addAll(decoded.user().roles());
            return decoded.user().toBuilder().roles(roles).build();
        }
        Map<String, Object> claims = new LinkedHashMap<>(
                other instanceof AbstractOAuth2TokenAuthenticationToken<?> token
                        ? token.getTokenAttributes()
                        : principal instanceof OAuth2AuthenticatedPrincipal known ? known.getAttributes() : Map.of());
        claims.replaceAll((name, value) -> asJson(value));
        return AuthInfo.builder(AuthenticationFactory.APPLICATION, other.getName())
                .claims(claims)
                .roles(roles)
                .build();
    }

    static Set<String> rolesIn(Collection<? extends GrantedAuthority> authorities) {
        return authorities.stream()
                .map(GrantedAuthority::getAuthority)
                .filter(name -> name != null && name.startsWith(ROLE))
                .map(name -> name.substring(ROLE.length()))
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    private static Object asJson(Object value) {
        if (value instanceof Instant time) {
            return time.getEpochSecond();
        } else if (value instanceof java.util.Date time) {
            return time.toInstant().getEpochSecond();
        }
        return value instanceof java.net.URL ? value.toString() : value;
    }

    /** Named as its authentication is, which need not be by a claim. */
    private static final class LoginUser extends DefaultOidcUser {

        private static final long serialVersionUID = 1;

        private final transient AuthInfo user;
        private final String name;

        LoginUser(UserAuthentication ours, OidcIdToken token) {
            super(ours.getAuthorities(), token);
            this.user = ours.user();
            this.name = ours.getName();
        }

        @Override
        public String getName() {
            return name;
        }
    }
}
