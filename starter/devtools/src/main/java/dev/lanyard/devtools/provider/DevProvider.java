package dev.lanyard.devtools.provider;

import static java.util.Objects.requireNonNull;

import dev.lanyard.devtools.mode.DevProperties;
import java.time.Duration;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.springframework.beans.BeanUtils;
import org.springframework.util.ClassUtils;

/** The application's handle on the development provider, which outlives it when Boot's devtools restart it. */
public final class DevProvider {

    /** How long a token from the console lasts. */
    public static final Duration TOKEN_LIFETIME = Duration.ofHours(1);

    private final Map<String, Map<String, Object>> users;
    private final Map<String, Object> running;

    private DevProvider(Map<String, Map<String, Object>> users, Map<String, Object> running) {
        this.users = users;
        this.running = running;
    }

    /** Starts the application's provider, or gives the one from before a restart these settings. It returns at once. */
    public static DevProvider start(String application, DevProperties properties) {
        Map<String, Map<String, Object>> users = DevUsers.of(properties.users());
        Map<String, Object> running = host().apply(Map.of(
                ProviderHost.APPLICATION,
                application,
                ProviderHost.PORT,
                properties.port(),
                ProviderHost.LIFETIME,
                properties.tokenLifetime(),
                ProviderHost.USERS,
                users));
        return new DevProvider(users, running);
    }

    /**
     * A restart throws the application's class loader away, and Lanyard's classes with it if they are not in a jar. The
     * loader above it has the same classes, and stays.
     */
    @SuppressWarnings("unchecked")
    private static Function<Map<String, Object>, Map<String, Object>> host() {
        ClassLoader loader = DevProvider.class.getClassLoader();
        while (loader.getParent() != null && ClassUtils.isPresent(ProviderHost.class.getName(), loader.getParent())) {
            loader = loader.getParent();
        }
        return (Function<Map<String, Object>, Map<String, Object>>)
                BeanUtils.instantiateClass(ClassUtils.resolveClassName(ProviderHost.class.getName(), loader));
    }

    public String issuer() {
        return (String) requireNonNull(running.get(ProviderHost.ISSUER));
    }

    /** Each user's claims, by username. */
    public Map<String, Map<String, Object>> users() {
        return users;
    }

    /** An access token for one of the {@link #users}. */
    @SuppressWarnings("unchecked")
    public String tokenFor(String username) {
        return ((UnaryOperator<String>) requireNonNull(running.get(ProviderHost.TOKENS))).apply(username);
    }

    /** What an application would set to use this provider. */
    public Map<String, Object> settings() {
        String entry = "lanyard.issuers[0].";
        return Map.of(
                entry + "iss",
                issuer(),
                entry + "type",
                "oauth",
                entry + "audiences",
                AuthorizationServer.CLIENT_ID,
                entry + "roles-claims",
                DevUsers.ROLES,
                entry + "login.client-id",
                AuthorizationServer.CLIENT_ID,
                entry + "login.client-secret",
                requireNonNull(running.get(ProviderHost.CLIENT_SECRET)),
                entry + "login.auth-method",
                "post",
                entry + "login.label",
                "Development users",
                // Also where the application has its own, which must never seal a session that needed no password.
                "lanyard.cookie.secret",
                requireNonNull(running.get(ProviderHost.COOKIE_SECRET)),
                "local.lanyard.issuer",
                issuer());
    }
}
