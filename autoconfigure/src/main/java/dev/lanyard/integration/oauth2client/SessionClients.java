package dev.lanyard.integration.oauth2client;

import dev.lanyard.authentication.Principals;
import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.LoginClient;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.provider.ProviderMetadata;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.LogText;
import dev.lanyard.support.SecurityContexts;
import dev.lanyard.support.Urls;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClient;
import org.springframework.security.oauth2.client.registration.ClientRegistration;
import org.springframework.security.oauth2.client.registration.ClientRegistrationRepository;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.OAuth2AccessToken;

/** Decides which registrations stand for Lanyard's login, and makes their authorized client of a cookie session. */
final class SessionClients {
    // None of Spring's providers knows this grant, so none will try to authorize or refresh with it.
    private static final AuthorizationGrantType SESSION = new AuthorizationGrantType("urn:lanyard:session");

    private final Supplier<TrustedIssuers> issuers;
    private final Supplier<List<ClientRegistrationRepository>> repositories;
    private final Supplier<SecurityContextHolderStrategy> contexts;

    SessionClients(BeanFactory beans) {
        this.issuers = Deferred.of(() -> beans.getBean(TrustedIssuers.class));
        this.repositories = Deferred.of(() -> beans.getBeanProvider(ClientRegistrationRepository.class).stream()
                .toList());
        this.contexts = Deferred.of(() -> SecurityContexts.strategy(beans));
    }

    @Nullable
    Authentication caller() {
        return contexts.get().getContext().getAuthentication();
    }

    /**
     * Null unless the principal has a cookie session, and the registration is that session's client. The refresh token is
     * left out: it may be good for one use, and that is the session's.
     *
     * @param id null for whichever client the user logged in with
     */
    @Nullable
    OAuth2AuthorizedClient find(@Nullable String id, @Nullable Authentication principal) {
        if (!(behind(principal) instanceof UserAuthentication session) || !session.isOauthSession()) {
            return null;
        }
        String token = session.user().accessToken();
        Issuer issuer = issuers.get().candidate(session.user().issuer().iss());
        ClientRegistration registration = issuer == null ? null : registration(id, issuer);
        if (token == null || registration == null) {
            return null;
        }
        Instant expiry = session.expiresAt() == Long.MAX_VALUE ? null : Instant.ofEpochMilli(session.expiresAt());
        return new OAuth2AuthorizedClient(
                registration,
                session.getName(),
                new OAuth2AccessToken(OAuth2AccessToken.TokenType.BEARER, token, null, expiry));
    }

    /** The caller's own authentication, where the principal shows that caller in another of Spring's types. */
    @Nullable
    @SuppressWarnings("ReferenceEquality") // An equal user may be of another session.
    Authentication behind(@Nullable Authentication principal) {
        return !(principal instanceof UserAuthentication)
                        && caller() instanceof UserAuthentication ours
                        && UserAuthentication.userOf(principal) == ours.user()
                ? ours
                : principal;
    }

    /** Whether the application has registered the client of one of Lanyard's logins under this id. */
    boolean isLogin(String id) {
        ClientRegistration known = id.isEmpty() ? null : registered(id);
        return known != null && issuers.get().withLogin().stream().anyMatch(issuer -> describes(known, issuer));
    }

    /** For where there is no manager to ask about an id that is not the login's. */
    void requireLogin(String id) {
        if (!id.isEmpty() && !id.equals(Principals.REGISTRATION_ID) && !isLogin(id)) {
            throw new IllegalArgumentException("No OAuth2AuthorizedClientManager knows the registration '"
                    + LogText.of(id) + "'. For the access token of the user's session, write no id.");
        }
    }

    private @Nullable ClientRegistration registration(@Nullable String id, Issuer issuer) {
        ClientRegistration known = id == null ? null : registered(id);
        if (known != null) {
            return describes(known, issuer) ? known : null;
        }
        LoginClient login = issuer.login();
        String name = id == null ? Principals.REGISTRATION_ID : id;
        // An id that no repository knows may still be a partner's, in a manager that keeps registrations of its own.
        return login != null && name.equals(Principals.REGISTRATION_ID)
                ? ClientRegistration.withRegistrationId(name)
                        .clientId(login.clientId())
                        .issuerUri(issuer.iss())
                        .authorizationGrantType(SESSION)
                        .build()
                : null;
    }

    private @Nullable ClientRegistration registered(String id) {
        return repositories.get().stream()
                .map(repository -> repository.findByRegistrationId(id))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    private static boolean describes(ClientRegistration registration, Issuer issuer) {
        LoginClient login = issuer.login();
        if (login == null
                || !login.clientId().equals(registration.getClientId())
                || !AuthorizationGrantType.AUTHORIZATION_CODE.equals(registration.getAuthorizationGrantType())) {
            return false;
        }
        ClientRegistration.ProviderDetails provider = registration.getProviderDetails();
        String iss = provider.getIssuerUri();
        return iss != null
                ? Urls.withoutFinalSlash(iss).equals(Urls.withoutFinalSlash(issuer.iss()))
                        || issuer.names().contains(iss)
                : Objects.equals(provider.getTokenUri(), issuer.metadata().find(ProviderMetadata.Endpoint.TOKEN));
    }
}
