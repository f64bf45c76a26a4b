package dev.lanyard.integration.actuator;

import dev.lanyard.checkup.Checkup;
import dev.lanyard.listing.RouteReport;
import dev.lanyard.route.ExemptRoutes;
import dev.lanyard.servlet.ServletPath;
import dev.lanyard.settings.IssuerCatalog;
import dev.lanyard.settings.Settings;
import dev.lanyard.store.SharedStore;
import dev.lanyard.support.TimeSource;
import java.util.List;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.audit.AuditEventRepository;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.actuate.autoconfigure.web.server.ManagementPortType;
import org.springframework.boot.actuate.endpoint.web.PathMappedEndpoints;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.health.contributor.HealthContributor;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** Wires health, the {@code lanyard} endpoint and audit events. */
@Configuration(proxyBeanMethods = false)
public class ActuatorConfiguration {

    @Bean
    ExemptRoutes lanyardActuatorRoutes(
            ObjectProvider<PathMappedEndpoints> endpoints,
            Environment environment,
            ServletPath servletPath,
            Settings settings) {
        return ActuatorRoutes.of(
                endpoints.getIfAvailable(() -> new PathMappedEndpoints("", List::of)),
                ManagementPortType.get(environment),
                servletPath.prefix(),
                settings.properties().actuator().roles());
    }

    // A provider, since the route policy asks Actuator for its endpoints, and so for this one.
    @Bean
    @ConditionalOnAvailableEndpoint
    LanyardEndpoint lanyardEndpoint(
            ObjectProvider<RouteReport> routes, Checkup checkup, IssuerCatalog issuers, Settings settings) {
        return new LanyardEndpoint(routes::getObject, checkup, issuers, settings.properties());
    }

    @Bean
    @ConditionalOnBean(AuditEventRepository.class)
    @ConditionalOnBooleanProperty(name = "management.auditevents.enabled", matchIfMissing = true)
    AuditEventBridge lanyardAuditBridge(ApplicationEventPublisher publisher, TimeSource time) {
        return new AuditEventBridge(publisher, time.clock());
    }

    /** Health is a module of its own. */
    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(HealthContributor.class)
    static class HealthConfiguration {

        @Bean
        @ConditionalOnEnabledHealthIndicator("lanyard")
        HealthContributor lanyardHealthContributor(IssuerCatalog issuers, SharedStore store) {
            return HealthReport.of(issuers, store);
        }
    }
}
