package dev.lanyard.devtools.mode;

import dev.lanyard.settings.SettingFields;
import dev.lanyard.support.InvalidSetting;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * Development mode.
 *
 * @param enabled Whether development mode comes on when the application is run from its project folder.
 * @param force Whether to turn it on anywhere else too, with a warning. It does not count in a configuration file.
 * @param provider Whether to start the development provider when no issuer is set.
 * @param port The provider's loopback port. Any free one when 0.
 * @param tokenLifetime How long the tokens of a login last, and so how often a session is refreshed.
 * @param users The provider's users. When unset: alice with the roles admin and user, and bob with the role user.
 */
@ConfigurationProperties("lanyard.dev")
public record DevProperties(
        @DefaultValue("true") boolean enabled,
        @DefaultValue("false") boolean force,
        @DefaultValue("true") boolean provider,
        @DefaultValue("0") int port,

        @DefaultValue("5m") @DurationUnit(ChronoUnit.SECONDS)
        Duration tokenLifetime,

        @DefaultValue List<User> users) {

    private static final int MAX_PORT = 65_535;

    /** Stops start-up at an unknown name in a file, and at a value that cannot be used. */
    public static DevProperties of(ConfigurableEnvironment environment) {
        for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
            // Variables and system properties are for the check-up: others may set names that start like ours.
            boolean shared = source.getUnderlyingSource() instanceof SystemEnvironmentPropertySource
                    || (source.getUnderlyingSource() instanceof PropertySource<?> known
                            && known.getName().equals(StandardEnvironment.SYSTEM_PROPERTIES_PROPERTY_SOURCE_NAME));
            if (!shared && source instanceof IterableConfigurationPropertySource names) {
                names.stream()
                        .filter(SettingFields.DEV::isAncestorOf)
                        .forEach(name -> SettingFields.check(
                                name, SettingFields.DEV.getNumberOfElements(), DevProperties.class));
            }
        }
        DevProperties properties =
                Binder.get(environment).bindOrCreate(SettingFields.DEV.toString(), DevProperties.class);
        if (properties.port < 0 || properties.port > MAX_PORT) {
            throw new InvalidSetting(
                    "lanyard.dev.port", "it is not a port.", "Give a number up to 65535, or remove it.");
        } else if (properties.tokenLifetime.toSeconds() < 1) {
            throw new InvalidSetting(
                    "lanyard.dev.token-lifetime", "the value is too small.", "Give a time such as 30s.");
        }
        return properties;
    }

    /**
     * A user of the development provider.
     *
     * @param username The "sub" claim.
     * @param roles The "roles" claim.
     * @param claims More claims for the user's tokens.
     */
    public record User(
            @Nullable String username,
            @DefaultValue List<String> roles,
            @DefaultValue Map<String, Object> claims) {}
}
