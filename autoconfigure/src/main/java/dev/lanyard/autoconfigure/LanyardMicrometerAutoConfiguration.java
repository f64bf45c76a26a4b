package dev.lanyard.autoconfigure;

import dev.lanyard.integration.micrometer.MicrometerTelemetry;
import dev.lanyard.settings.IssuerCatalog;
import dev.lanyard.settings.Settings;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.Telemetry;
import io.micrometer.core.instrument.MeterRegistry;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;

/** Meters, where the application has a Micrometer registry. */
@AutoConfiguration(
        after = LanyardAutoConfiguration.class,
        afterName = "org.springframework.boot.micrometer.metrics.autoconfigure.CompositeMeterRegistryAutoConfiguration")
@ConditionalOnClass(MeterRegistry.class)
@ConditionalOnBean({Settings.class, MeterRegistry.class})
public final class LanyardMicrometerAutoConfiguration {

    LanyardMicrometerAutoConfiguration() {}

    // Late, since a registry's customizers may need beans that need Lanyard.
    @Bean
    Telemetry lanyardTelemetry(ObjectProvider<MeterRegistry> registry, ObjectProvider<IssuerCatalog> issuers) {
        return new MicrometerTelemetry(
                Deferred.of(registry::getObject), () -> issuers.getObject().configured());
    }
}
