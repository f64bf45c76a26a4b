package dev.lanyard.devtools.mode;

import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.env.CommandLinePropertySource;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/**
 * Whether development mode is on.
 *
 * @param reason why it is off, or what it was forced against; null for a developer's plain run
 */
public record DevMode(boolean on, @Nullable String reason) {

    private static final String MARK = "lanyardDevMode";
    private static final String FORCE = "lanyard.dev.force";

    static DevMode decide(Launch launch, ConfigurableEnvironment environment) {
        if (isFalse(environment)) {
            return new DevMode(false, "lanyard.dev.enabled is not true");
        }
        String objection = launch.objection(environment);
        if (objection == null) {
            return new DevMode(true, null);
        }
        ConfigurationProperty force = find(FORCE, environment);
        if (force == null || !isTrue(force.getValue()) || launch.aheadOfTime()) {
            return new DevMode(false, objection);
        }
        // A file travels with the application, into every environment.
        return isGivenAtLaunch(force)
                ? new DevMode(true, objection)
                : new DevMode(false, objection + ", and " + FORCE + " does not count in a configuration file");
    }

    // In doubt it is off, so a value that is neither true nor false turns it off.
    private static boolean isFalse(ConfigurableEnvironment environment) {
        ConfigurationProperty enabled = find("lanyard.dev.enabled", environment);
        return enabled != null
                && !enabled.getValue().toString().isBlank()
                && !isTrue(environment.resolvePlaceholders(enabled.getValue().toString()));
    }

    private static boolean isTrue(Object value) {
        return value.toString().strip().matches("(?i)true|on|yes|1");
    }

    private static boolean isGivenAtLaunch(ConfigurationProperty property) {
        return property.getSource() != null
                && property.getSource().getUnderlyingSource() instanceof PropertySource<?> source
                && Set.of(
                                CommandLinePropertySource.COMMAND_LINE_PROPERTY_SOURCE_NAME,
                                StandardEnvironment.SYSTEM_PROPERTIES_PROPERTY_SOURCE_NAME,
                                StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME,
                                "Inlined Test Properties")
                        .contains(source.getName());
    }

    private static @Nullable ConfigurationProperty find(String name, ConfigurableEnvironment environment) {
        for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
            ConfigurationProperty property = source.getConfigurationProperty(ConfigurationPropertyName.of(name));
            if (property != null) {
                return property;
            }
        }
        return null;
    }

    /** Notes the decision where no setting can imitate it. */
    static void mark(ConfigurableEnvironment environment) {
        environment.getPropertySources().addLast(new MapPropertySource(MARK, Map.of()));
    }

    /** Matches where development mode is on. */
    public static final class IsOn implements Condition {
        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
            return context.getEnvironment() instanceof ConfigurableEnvironment environment
                    && environment.getPropertySources().contains(MARK);
        }
    }
}
