package dev.lanyard.settings;

import dev.lanyard.support.InvalidSetting;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.core.env.Environment;
import org.springframework.util.StringUtils;

/** Spring Boot's {@code spring.security.oauth2} settings. Boot's own classes for them need not be on the classpath. */
public record BootProperties(
        @DefaultValue ResourceServer resourceserver,
        @DefaultValue Client client) {
    public static final String RESOURCE_SERVER = "spring.security.oauth2.resourceserver";
    public static final String CLIENT = "spring.security.oauth2.client";

    /** With Boot's own binder, so that each value means what it means to Boot. */
    static BootProperties of(Environment environment) {
        try {
            return Binder.get(environment).bindOrCreate("spring.security.oauth2", BootProperties.class);
        } catch (BindException e) {
            throw new InvalidSetting(
                    e.getName().toString(),
                    "the value has the wrong form.",
                    "Write it as Spring Boot's reference says.");
        }
    }

    /** A blank value is not set. */
    private static @Nullable String text(@Nullable String value) {
        return StringUtils.hasText(value) ? value.strip() : null;
    }

    private static List<String> texts(List<String> values) {
        return values.stream().filter(StringUtils::hasText).map(String::strip).toList();
    }

    /** The two ways to judge a bearer token. */
    record ResourceServer(
            @DefaultValue Jwt jwt, @DefaultValue OpaqueToken opaquetoken) {
        boolean isSet() {
            return jwt.issuerUri() != null || namesKeys();
        }

        /** Whether it says more about whom to trust than an issuer's name. */
        boolean namesKeys() {
            return jwt.jwkSetUri() != null || jwt.publicKeyLocation() != null || opaquetoken.introspectionUri() != null;
        }
    }

    /** How JWTs are verified. */
    record Jwt(
            @Nullable String issuerUri,
            @Nullable String jwkSetUri,
            @Nullable String publicKeyLocation,
            @DefaultValue List<String> audiences,
            @DefaultValue List<String> jwsAlgorithms) {
        Jwt {
            issuerUri = text(issuerUri);
            jwkSetUri = text(jwkSetUri);
            publicKeyLocation = text(publicKeyLocation);
            jwsAlgorithms = texts(jwsAlgorithms);
        }

        List<String> namedAudiences() {
            return texts(audiences);
        }
    }

    /** How opaque tokens are introspected. */
    record OpaqueToken(
            @Nullable String introspectionUri,
            @Nullable String clientId,
            @Nullable String clientSecret) {
        OpaqueToken {
            introspectionUri = text(introspectionUri);
        }

        @Override
        public String toString() {
            return "OpaqueToken[clientId=" + clientId + "]";
        }
    }

    /** The clients and their providers, by id. */
    record Client(
            @DefaultValue Map<String, Registration> registration,
            @DefaultValue Map<String, Provider> provider) {}

    /** One client. */
    record Registration(
            @Nullable String provider,
            @Nullable String clientId,
            @Nullable String clientSecret,
            @Nullable String clientAuthenticationMethod,
            @Nullable String authorizationGrantType,
            @Nullable String redirectUri,
            @DefaultValue List<String> scope,
            @Nullable String clientName) {
        Registration {
            provider = text(provider);
            clientId = text(clientId);
            clientSecret = text(clientSecret);
            clientAuthenticationMethod = text(clientAuthenticationMethod);
            authorizationGrantType = text(authorizationGrantType);
            redirectUri = text(redirectUri);
            scope = texts(scope);
        }

        boolean isLogin() {
            return authorizationGrantType == null || authorizationGrantType.equalsIgnoreCase("authorization_code");
        }

        @Override
        public String toString() {
            return "Registration[clientId=" + clientId + "]";
        }
    }

    /** One provider's endpoints. */
    record Provider(
            @Nullable String issuerUri,
            @Nullable String authorizationUri,
            @Nullable String tokenUri,
            @Nullable String jwkSetUri,
            @Nullable String userInfoUri,
            @Nullable String userNameAttribute) {
        static final Provider UNSET = new Provider(null, null, null, null, null, null);

        Provider {
            issuerUri = text(issuerUri);
            authorizationUri = text(authorizationUri);
            tokenUri = text(tokenUri);
            jwkSetUri = text(jwkSetUri);
            userInfoUri = text(userInfoUri);
            userNameAttribute = text(userNameAttribute);
        }

        Provider withDefaults(Provider defaults) {
            Function<Function<Provider, @Nullable String>, @Nullable String> first =
                    field -> field.apply(field.apply(this) != null ? this : defaults);
            return new Provider(
                    first.apply(Provider::issuerUri),
                    first.apply(Provider::authorizationUri),
                    first.apply(Provider::tokenUri),
                    first.apply(Provider::jwkSetUri),
                    first.apply(Provider::userInfoUri),
                    first.apply(Provider::userNameAttribute));
        }
    }
}
