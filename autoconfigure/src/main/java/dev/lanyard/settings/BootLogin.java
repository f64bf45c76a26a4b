package dev.lanyard.settings;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.issuer.Provenance;
import dev.lanyard.settings.BootProperties.Registration;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.Spelling;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.security.config.oauth2.client.CommonOAuth2Provider;
import org.springframework.security.oauth2.client.registration.ClientRegistration;

/** One of Spring Boot's authorization-code registrations, with the defaults that Boot gives it. */
final class BootLogin {
    private static final String CALLBACKS = "/login/oauth2/code/";
    private static final Set<String> METHODS = Set.of("client_secret_basic", "client_secret_post", "none");
    private static final Pattern BASE = Pattern.compile("\\{baseUrl}|.*\\{basePath}|[^/]+://[^/]+");
    private static final Pattern PLAIN_PATH = Pattern.compile("(/[A-Za-z0-9._~-]+)+");

    private final String id;
    private final Registration registration;
    private final BootProperties.Provider provider;
    private final boolean discovered;
    private final @Nullable ClientRegistration common;
    private final List<String> prefixes;

    /** {@code prefixes} are the paths that may stand before a route in a URL, outermost first. */
    BootLogin(
            String id,
            Registration registration,
            Map<String, BootProperties.Provider> providers,
            List<String> prefixes) {
        String providerId = requireNonNullElse(registration.provider(), id);
        BootProperties.Provider own = providers.getOrDefault(providerId, BootProperties.Provider.UNSET);
        this.id = id;
        this.registration = registration;
        this.prefixes = prefixes;
        this.discovered = own.issuerUri() != null;
        this.common = discovered ? null : commonProvider(providerId, own);
        this.provider = common == null ? own : own.withDefaults(endpointsOf(common));
    }

    private static @Nullable ClientRegistration commonProvider(String name, BootProperties.Provider own) {
        for (CommonOAuth2Provider known : CommonOAuth2Provider.values()) {
            if (Spelling.uniform(known.name()).equals(Spelling.uniform(name))) {
                ClientRegistration.Builder builder = known.getBuilder(name).clientId(name);
                if (known != CommonOAuth2Provider.OKTA) {
                    return builder.build();
                } else if (own.authorizationUri() != null && own.tokenUri() != null) {
                    // Each Okta organization has its own endpoints, and Spring builds nothing without them.
                    return builder.authorizationUri(own.authorizationUri())
                            .tokenUri(own.tokenUri())
                            .build();
                }
            }
        }
        return null;
    }

    private static BootProperties.Provider endpointsOf(ClientRegistration common) {
        ClientRegistration.ProviderDetails details = common.getProviderDetails();
        return new BootProperties.Provider(
                details.getIssuerUri(),
                details.getAuthorizationUri(),
                details.getTokenUri(),
                details.getJwkSetUri(),
                details.getUserInfoEndpoint().getUri(),
                details.getUserInfoEndpoint().getUserNameAttributeName());
    }

    String id() {
        return id;
    }

    String setting() {
        return BootProperties.CLIENT + ".registration." + id;
    }

    BootProperties.Provider provider() {
        return provider;
    }

    boolean isDiscovered() {
        return discovered;
    }

    /** Whether an ID token says who has logged in, and not a user-info URL. */
    boolean hasIdTokens() {
        return provider.issuerUri() != null
                || (provider.jwkSetUri() != null && (scopes().contains("openid") || provider.userInfoUri() == null));
    }

    /** Why Lanyard cannot log in with it; null if it can. */
    @Nullable
    String obstacle() {
        String method = registration.clientAuthenticationMethod();
        if (registration.clientId() == null) {
            return "It has no client-id.";
        } else if (!discovered && (provider.authorizationUri() == null || provider.tokenUri() == null)) {
            return "Its provider has neither an issuer-uri, nor an authorization-uri and a token-uri.";
        } else if (!hasIdTokens() && provider.userInfoUri() == null) {
            return "Its provider has neither a jwk-set-uri nor a user-info-uri.";
        } else if (method != null && !METHODS.contains(method.toLowerCase(Locale.ROOT))) {
            return "Its client-authentication-method needs more than Spring Boot's settings hold.";
        }
        boolean plain = PLAIN_PATH.matcher(callbackPath()).matches()
                && PLAIN_PATH.matcher("/" + id).matches();
        return plain ? null : "Its id, or the path of its redirect-uri, is not a plain path.";
    }

    Provenance.Registration registration() {
        String template = requireNonNullElse(registration.redirectUri(), "{baseUrl}" + CALLBACKS + id);
        return new Provenance.Registration(
                id, template.replace("{action}", "login").replace("{registrationId}", id));
    }

    String callbackPath() {
        String uri = registration().redirectUri();
        Matcher base = BASE.matcher(uri);
        String path = base.lookingAt() ? uri.substring(base.end()) : "";
        if (path.contains(CALLBACKS)) {
            // What stands before it may be a prefix that only a proxy knows.
            return path.substring(path.indexOf(CALLBACKS));
        }
        for (String prefix : prefixes) {
            path = path.startsWith(prefix + "/") ? path.substring(prefix.length()) : path;
        }
        return path;
    }

    String clientId() {
        return InvalidSetting.require(registration.clientId(), setting(), "client-id");
    }

    /** The {@code login} of its issuer. {@code sealed} says whether there is a cookie secret, which user info needs. */
    Map<String, @Nullable Object> fields(boolean sealed) {
        // Spring finds the username in the user info too, where a provider may well keep it.
        boolean merges = sealed
                && hasIdTokens()
                && !usernameClaim().equals("sub")
                && (discovered || provider.userInfoUri() != null);
        Map<String, @Nullable Object> login = new HashMap<>();
        login.put("clientId", clientId());
        login.put("clientSecret", registration.clientSecret());
        login.put("authMethod", authMethod());
        login.put("callbackPath", callbackPath());
        login.put("scopes", scopes());
        login.put("label", requireNonNullElse(registration.clientName(), common == null ? id : common.getClientName()));
        login.put("authorizationUrl", provider.authorizationUri());
        login.put("tokenUrl", provider.tokenUri());
        login.put("userInfoUrl", merges || !hasIdTokens() ? provider.userInfoUri() : null);
        login.put("mergeUserInfo", merges);
        return login;
    }

    String usernameClaim() {
        return requireNonNullElse(provider.userNameAttribute(), "sub");
    }

    private List<String> scopes() {
        Set<String> defaults = common == null ? null : common.getScopes();
        return registration.scope().isEmpty() && defaults != null ? List.copyOf(defaults) : registration.scope();
    }

    private @Nullable String authMethod() {
        if (registration.clientAuthenticationMethod() != null || discovered || registration.clientSecret() == null) {
            return registration.clientAuthenticationMethod();
        }
        return common == null ? "basic" : common.getClientAuthenticationMethod().getValue();
    }
}
