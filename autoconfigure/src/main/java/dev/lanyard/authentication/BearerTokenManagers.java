package dev.lanyard.authentication;

import dev.lanyard.apikey.ApiKeyProperties;
import dev.lanyard.apikey.ApiKeys;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.support.Telemetry;
import dev.lanyard.token.TokenIntrospector;
import dev.lanyard.token.TokenProperties;
import dev.lanyard.token.TokenVerifier;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import org.springframework.security.authentication.AuthenticationManager;
import org.springframework.security.authentication.AuthenticationProvider;

/** Makes the managers for bearer tokens: the users', and one for each second credential. */
public final class BearerTokenManagers {

    private final TokenProperties properties;
    private final TokenValidator validator;
    private final Telemetry telemetry;
    private final Clock clock;

    public BearerTokenManagers(TokenProperties properties, TokenValidator validator, Telemetry telemetry, Clock clock) {
        this.properties = properties;
        this.validator = validator;
        this.telemetry = telemetry;
        this.clock = clock;
    }

    /** The application's providers get the tokens that belong to none of the verifier's issuers. */
    public AuthenticationManager forUsers(
            TokenVerifier verifier,
            List<ApiKeyProperties> apiKeys,
            AuthenticationFactory authentications,
            List<AuthenticationProvider> providers) {
        return new BearerTokenAuthenticationManager(
                new ApiKeys(apiKeys),
                verifier,
                new TokenIntrospector(properties, clock),
                validator,
                authentications,
                providers,
                DpopProofs.decoders(properties.dpopMaxProofs()));
    }

    /** Such a caller gets nothing from the application's beans. */
    public AuthenticationManager forSecondCredential(TrustedIssuers issuers) {
        return forUsers(
                new TokenVerifier(issuers, properties, telemetry),
                List.of(),
                new AuthenticationFactory(null, List.of(), Optional::empty, PrincipalType.AUTH_INFO, () -> validator),
                List.of());
    }
}
