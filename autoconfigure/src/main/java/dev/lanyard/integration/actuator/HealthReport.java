package dev.lanyard.integration.actuator;

import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.settings.IssuerCatalog;
import dev.lanyard.store.SharedStore;
import dev.lanyard.support.Urls;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.boot.health.contributor.CompositeHealthContributor;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthContributor;
import org.springframework.boot.health.contributor.HealthIndicator;

/**
 * The health of the store and of each issuer, from what is known already. Trouble is never DOWN: restarting or removing
 * an instance cures no provider. Boot leaves statuses that it does not know out of the overall one.
 */
final class HealthReport {

    private HealthReport() {}

    static HealthContributor of(IssuerCatalog catalog, SharedStore store) {
        List<Issuer> configured = catalog.configured();
        List<Issuer> issuers = configured.subList(0, Math.min(configured.size(), TrustedIssuers.MAX_SHOWN));
        Map<String, HealthIndicator> parts = new LinkedHashMap<>();
        parts.put("store", () -> health(store));
        TrustedIssuers users = catalog.primary();
        if (users.canChange() || issuers.size() < configured.size()) {
            Set<Issuer> shown = Set.copyOf(issuers);
            parts.put(
                    "more-issuers",
                    () -> health(IssuerReport.summary(
                            Stream.concat(catalog.all().stream(), users.lookedUp())
                                    .filter(issuer -> !shown.contains(issuer)),
                            users.trouble())));
        }
        for (Issuer issuer : issuers) {
            // A component's name is a path segment.
            String plain = Urls.withoutFinalSlash(Urls.withoutSecrets(issuer.iss()))
                    .replaceFirst("^https?://", "")
                    .replaceAll("[^A-Za-z0-9._-]+", "-");
            String name = plain;
            for (int i = 2; parts.containsKey(name); i++) {
                name = plain + "-" + i;
            }
            parts.put(name, () -> health(IssuerReport.of(issuer)));
        }
        return CompositeHealthContributor.fromMap(parts);
    }

    private static Health health(IssuerReport issuer) {
        return Health.status(issuer.status()).withDetails(issuer.details()).build();
    }

    private static Health health(SharedStore store) {
        String trouble = store.trouble();
        return trouble == null
                ? Health.up().build()
                : Health.status(IssuerReport.DEGRADED)
                        .withDetail("fault", trouble)
                        .build();
    }
}
