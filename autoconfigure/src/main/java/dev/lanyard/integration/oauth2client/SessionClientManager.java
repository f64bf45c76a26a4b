package dev.lanyard.integration.oauth2client;

import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.support.Deferred;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.security.core.Authentication;
import org.springframework.security.oauth2.client.ClientAuthorizationRequiredException;
import org.springframework.security.oauth2.client.OAuth2AuthorizeRequest;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClient;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClientManager;

/** Answers for Lanyard's login, and leaves all else to the manager that the application has, if any. */
final class SessionClientManager implements OAuth2AuthorizedClientManager {
    private final SessionClients sessions;
    private final Supplier<Optional<OAuth2AuthorizedClientManager>> other;

    /** The name is empty where there is no other manager. */
    SessionClientManager(String otherName, BeanFactory beans) {
        this.sessions = new SessionClients(beans);
        this.other = Deferred.of(() -> otherName.isEmpty()
                ? Optional.empty()
                : Optional.of(beans.getBean(otherName, OAuth2AuthorizedClientManager.class)));
    }

    Optional<OAuth2AuthorizedClientManager> other() {
        return other.get();
    }

    @Override
    public @Nullable OAuth2AuthorizedClient authorize(OAuth2AuthorizeRequest request) {
        String id = request.getClientRegistrationId();
        OAuth2AuthorizedClient session = sessions.find(id, request.getPrincipal());
        if (session != null) {
            return session;
        } else if (other().isEmpty()) {
            sessions.requireLogin(id);
            return null;
        }
        Authentication principal = sessions.behind(request.getPrincipal());
        try {
            return other().orElseThrow()
                    .authorize(principal instanceof UserAuthentication ? as(principal, request) : request);
        } catch (ClientAuthorizationRequiredException required) {
            // A gateway's route serves bearer callers too, whose own header then goes on.
            if (principal instanceof UserAuthentication && sessions.isLogin(id)) {
                return null;
            }
            throw required;
        }
    }

    /** Providers such as the one for token exchange must see the user as on any other route. */
    private static OAuth2AuthorizeRequest as(Authentication principal, OAuth2AuthorizeRequest request) {
        if (request.getPrincipal() instanceof UserAuthentication || request.getAuthorizedClient() != null) {
            return request;
        }
        return OAuth2AuthorizeRequest.withClientRegistrationId(request.getClientRegistrationId())
                .principal(principal)
                .attributes(attributes -> attributes.putAll(request.getAttributes()))
                .build();
    }
}
