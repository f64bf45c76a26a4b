package dev.lanyard.authentication;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.AuthInfo;
import dev.lanyard.ExtraClaims;
import dev.lanyard.RoleProvider;
import dev.lanyard.token.UserMapper;
import dev.lanyard.token.VerifiedToken;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.util.StringUtils;

/** The last step for every kind of credential: adds what the application knows about the user. */
public final class AuthenticationFactory {

    /** The issuer of users that the application authenticated itself. */
    public static final String APPLICATION = "application";

    private final @Nullable ExtraClaims extraClaims;
    private final List<RoleProvider> roleProviders;
    private final Supplier<Optional<ApplicationConverter>> converter;
    private final PrincipalType principalType;
    private final Supplier<TokenValidator> validator;

    AuthenticationFactory(
            @Nullable ExtraClaims extraClaims,
            List<RoleProvider> roleProviders,
            Supplier<Optional<ApplicationConverter>> converter,
            PrincipalType principalType,
            Supplier<TokenValidator> validator) {
        this.extraClaims = extraClaims;
        this.roleProviders = roleProviders;
        this.converter = converter;
        this.principalType = principalType;
        this.validator = validator;
    }

    public UserAuthentication of(AuthInfo user, String issuer) {
        return complete(user, UserMapper.toAuthorities(user), issuer, null);
    }

    public UserAuthentication of(VerifiedToken token) {
        return complete(
                token.user(),
                token.authorities(),
                token.issuer().iss(),
                new Standing(token, null, token.loggedInAt(), token.expiresAt(), Long.MAX_VALUE));
    }

    public UserAuthentication of(Standing session, Supplier<@Nullable String> accessToken) {
        VerifiedToken token = session.token();
        return complete(
                token.user().toBuilder().accessToken(accessToken).build(),
                token.authorities(),
                token.issuer().iss(),
                session);
    }

    PrincipalType principalType() {
        return principalType;
    }

    TokenValidator validator() {
        return validator.get();
    }

    // Never cached: what the beans return may change, or be mutable.
    private UserAuthentication complete(
            AuthInfo verified, List<GrantedAuthority> authorities, String issuer, @Nullable Standing standing) {
        AuthInfo user = verified;
        if (extraClaims != null) {
            user = user.toBuilder()
                    .extra(requireNonNullElse(extraClaims.from(user.claims()), Map.of()))
                    .build();
        }
        ApplicationConverter own = converter.get().orElse(null);
        Authentication converted = own == null ? null : own.convert(user);
        if (roleProviders.isEmpty() && converted == null) {
            return new UserAuthentication(user, user.username(), authorities, issuer, standing, this);
        }
        List<String> roles = new ArrayList<>(user.roles());
        for (RoleProvider provider : roleProviders) {
            roles.addAll(provider.rolesOf(user));
        }
        Collection<? extends GrantedAuthority> added = converted == null ? List.of() : converted.getAuthorities();
        roles.addAll(Principals.rolesIn(added));
        user = user.toBuilder().roles(roles).build();
        List<GrantedAuthority> all = new ArrayList<>(UserMapper.toAuthorities(user));
        if (own != null && converted != null) {
            all.removeIf(own::decides);
        }
        Set<String> names = AuthorityUtils.authorityListToSet(all);
        added.stream()
                .filter(authority -> !names.contains(authority.getAuthority()))
                .forEach(all::add);
        String name =
                converted != null && StringUtils.hasText(converted.getName()) ? converted.getName() : user.username();
        return new UserAuthentication(user, name, all, issuer, standing, this);
    }
}
