package dev.lanyard.integration.actuator;

import dev.lanyard.discovery.KeySource;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.support.Urls;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What operators may see of an issuer. Making one calls no provider. */
record IssuerReport(String status, Map<String, Object> details) {

    static final String DEGRADED = "DEGRADED";

    private static final int MAX_FAULTS = 10;

    /** Any number of issuers in a few lines. {@code trouble} is that of the issuers file. */
    static IssuerReport summary(Stream<Issuer> issuers, @Nullable String trouble) {
        int count = 0;
        int withKeys = 0;
        int failing = 0;
        List<Map<String, Object>> faults = new ArrayList<>();
        for (Issuer issuer : issuers.toList()) {
            KeySource.State state = issuer.state();
            count++;
            withKeys += state.keys() > 0 ? 1 : 0;
            if (state.fault() != null && ++failing <= MAX_FAULTS) {
                faults.add(of(issuer).details());
            }
        }
        Map<String, Object> details = new LinkedHashMap<>();
        details.put("issuers", count);
        details.put("withKeys", withKeys);
        details.put("failing", failing);
        details.put("firstFailing", faults);
        if (trouble != null) {
            details.put("fault", trouble);
        }
        return new IssuerReport(failing > 0 || trouble != null ? DEGRADED : "UP", details);
    }

    static IssuerReport of(Issuer issuer) {
        KeySource.State state = issuer.state();
        Map<String, Object> details = new LinkedHashMap<>();
        details.put("iss", Urls.withoutSecrets(issuer.iss()));
        details.put("type", issuer.type().toString());
        details.put("keys", state.keys());
        if (state.fetchedAt() != null) {
            details.put("fetchedAt", state.fetchedAt().toString());
        }
        if (state.fault() == null) {
            return new IssuerReport(state.keys() > 0 ? "UP" : "UNKNOWN", details);
        }
        details.put("fault", state.fault());
        return new IssuerReport(state.keys() > 0 ? DEGRADED : "UNAVAILABLE", details);
    }
}
