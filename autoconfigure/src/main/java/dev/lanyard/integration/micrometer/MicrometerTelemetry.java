package dev.lanyard.integration.micrometer;

import dev.lanyard.issuer.Issuer;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.Telemetry;
import dev.lanyard.support.Urls;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Counts with Micrometer. The counters that every request touches are kept, since asking the registry builds an id. */
public final class MicrometerTelemetry implements Telemetry {

    private final Supplier<MeterRegistry> registry;
    private final ConcurrentMap<Outcome, Counter> authentications = new ConcurrentHashMap<>();
    private final Supplier<Counter> hits;
    private final Supplier<Counter> misses;

    private final IssuerTags issuers;

    public MicrometerTelemetry(Supplier<MeterRegistry> registry, Supplier<List<Issuer>> configured) {
        this.issuers = new IssuerTags(configured);
        this.registry = registry;
        this.hits = Deferred.of(() -> cacheCounter("hit"));
        this.misses = Deferred.of(() -> cacheCounter("miss"));
    }

    @Override
    public void authentication(String issuer, String outcome) {
        Outcome key = new Outcome(issuers.of(issuer), outcome);
        Counter counter = authentications.get(key);
        if (counter == null) {
            counter = counter("lanyard.authentications", "Accepted credentials and refusals", key);
            authentications.put(key, counter);
        }
        counter.increment();
    }

    @Override
    public void tokenCache(boolean hit) {
        (hit ? hits : misses).get().increment();
    }

    @Override
    public void refresh(String issuer, String outcome) {
        counter("lanyard.refreshes", "Refresh tokens presented to a provider", new Outcome(issuers.of(issuer), outcome))
                .increment();
    }

    @Override
    public void providerCall(String issuer, String operation, String outcome, long nanos) {
        Timer.builder("lanyard.provider.calls")
                .description("Calls to identity providers")
                .tags("issuer", Urls.withoutSecrets(issuers.of(issuer)), "operation", operation, "outcome", outcome)
                .register(registry.get())
                .record(nanos, TimeUnit.NANOSECONDS);
    }

    private Counter counter(String name, String description, Outcome tags) {
        return Counter.builder(name)
                .description(description)
                .tags("issuer", Urls.withoutSecrets(tags.issuer()), "outcome", tags.outcome())
                .register(registry.get());
    }

    private Counter cacheCounter(String result) {
        return Counter.builder("lanyard.token.cache")
                .description("Look-ups among the verified tokens")
                .tag("result", result)
                .register(registry.get());
    }

    private record Outcome(String issuer, String outcome) {}
}
