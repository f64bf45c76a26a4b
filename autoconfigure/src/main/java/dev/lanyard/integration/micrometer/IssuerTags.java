package dev.lanyard.integration.micrometer;

import dev.lanyard.authentication.AuthenticationFactory;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.Telemetry;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** Bounds the values of the tag {@code issuer}. The settings' issuers get theirs first, then others as they are used. */
final class IssuerTags {
    private static final String OTHER = "other";
    private static final Set<String> FIXED = Set.of(Telemetry.NO_ISSUER, AuthenticationFactory.APPLICATION, "api-key");

    private final Supplier<Set<String>> tagged;
    private final AtomicInteger taken = new AtomicInteger();

    IssuerTags(Supplier<List<Issuer>> configured) {
        this.tagged = Deferred.of(() -> {
            Set<String> names = ConcurrentHashMap.newKeySet();
            configured.get().stream()
                    .limit(TrustedIssuers.MAX_SHOWN)
                    .map(Issuer::iss)
                    .forEach(names::add);
            taken.accumulateAndGet(names.size(), Math::max);
            return names;
        });
    }

    /** The name itself, or the one for all that have no tag of their own. */
    String of(String issuer) {
        Set<String> names = tagged.get();
        if (names.contains(issuer) || FIXED.contains(issuer)) {
            return issuer;
        } else if (taken.get() >= TrustedIssuers.MAX_SHOWN || taken.incrementAndGet() > TrustedIssuers.MAX_SHOWN) {
            return OTHER;
        } else if (!names.add(issuer)) {
            taken.decrementAndGet();
        }
        return issuer;
    }
}
