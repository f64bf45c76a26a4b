package dev.lanyard.tenant;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lanyard.IssuerLookup;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.IssuerContext;
import dev.lanyard.issuer.IssuerLookupProperties;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.provider.Bulkhead;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.provider.ProviderProperties;
import dev.lanyard.store.RevocationList;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import dev.lanyard.support.SingleFlight;
import dev.lanyard.support.ThrottledLog;
import dev.lanyard.support.Urls;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Asks the application's {@link IssuerLookup}, and keeps its answers. Anybody can choose the {@code iss}, so all of it is bounded. */
public final class LookedUpIssuers implements TrustedIssuers.Lookup {
    private final Supplier<IssuerLookup> application;
    private final LookupAnswers answers;
    private final IssuerVersions versions;
    private final IssuerLookupProperties limits;
    private final Duration retryInterval;
    private final Clock clock;
    private final SingleFlight<Answer> flights = new SingleFlight<>();
    private final ThrottledLog failures;
    private final ThrottledLog mistakes;

    // These are apart, so that a flood of made-up names takes neither the memory nor the turn of a real issuer.
    private final Cache<String, Answer> confirmed;
    private final Cache<String, Answer> misses;
    private final Lane renewals;
    private final Lane firstQuestions;
    private final Lane chosen;

    /** The bean comes late, since it may need beans that need Lanyard. */
    public LookedUpIssuers(
            Supplier<IssuerLookup> application,
            TrustedIssuers issuers,
            IssuerContext context,
            IssuerVersions versions,
            IssuerLookupProperties limits) {
        ProviderProperties provider = context.providers().limits();
        this.application = application;
        this.answers = new LookupAnswers(issuers, context);
        this.versions = versions;
        this.limits = limits;
        this.retryInterval = provider.retryInterval();
        this.clock = context.clock();
        this.failures = new ThrottledLog(LookedUpIssuers.class, clock);
        this.mistakes = new ThrottledLog(LookedUpIssuers.class, clock);
        this.confirmed = cache(limits.maxIssuers());
        this.misses = cache(limits.maxMisses());
        this.renewals = Lane.of(limits, provider);
        this.firstQuestions = Lane.of(limits, provider);
        this.chosen = Lane.of(limits, provider);
    }

    private static Cache<String, Answer> cache(int size) {
        return Caffeine.newBuilder().maximumSize(size).executor(Runnable::run).build();
    }

    @Override
    public @Nullable Issuer find(String iss) {
        return find(iss, firstQuestions);
    }

    @Override
    public void prepare(String iss) {
        try {
            find(iss, chosen);
        } catch (Refusal unavailable) {
            // Whoever needs the issuer meets this again.
        }
    }

    private @Nullable Issuer find(String iss, Lane ifNew) {
        if (iss.length() > limits.maxIssLength()) {
            return null;
        }
        Answer answer = kept(iss);
        if (answer == null || !isFresh(answer)) {
            // A database may throw at a control character, and a field's value has no blanks around it.
            if (iss.isEmpty() || !iss.equals(iss.strip()) || iss.chars().anyMatch(Character::isISOControl)) {
                return null;
            }
            boolean real = (answer != null && answer.described() != null)
                    || versions.version(IssuerVersions.keyOf(iss)) != RevocationList.NONE;
            answer = await(iss, real ? renewals : ifNew);
        }
        if (answer.failed()) {
            throw unavailable("an exception");
        }
        return answer.described() == null ? null : answer.described().issuer();
    }

    @Override
    public Stream<Issuer> known() {
        return confirmed.asMap().values().stream()
                .map(Answer::described)
                .filter(Objects::nonNull)
                .map(DescribedIssuer::issuer);
    }

    private @Nullable Answer kept(String iss) {
        Answer answer = confirmed.getIfPresent(iss);
        return answer != null ? answer : misses.getIfPresent(iss);
    }

    private boolean isFresh(Answer answer) {
        return clock.millis() < answer.until() && versions.version(answer.key()) <= answer.version();
    }

    private Answer await(String iss, Lane lane) {
        String key = IssuerVersions.keyOf(iss);
        long version = versions.version(key);
        try {
            // With the version in its name, no request after a change joins a question from before it.
            return lane.waiters()
                    .run(() -> flights.run(key + version, () -> {
                        Answer last = kept(iss);
                        return last != null && isFresh(last)
                                ? last
                                : keep(
                                        iss,
                                        lane.calls()
                                                .run(() -> ask(
                                                        iss, key, version, last == null ? null : last.described())));
                    }));
        } catch (ProviderFault busy) {
            failures.warn(() -> "The IssuerLookup bean was not asked: " + busy.getMessage());
            throw unavailable(busy.getMessage());
        }
    }

    private Answer ask(String iss, String key, long version, @Nullable DescribedIssuer previous) {
        long askedAt = clock.millis();
        DescribedIssuer described = null;
        try {
            Map<String, ?> fields = application.get().find(iss);
            described = fields == null ? null : answers.read(iss, fields, previous);
        } catch (InvalidSetting mistake) {
            mistakes.warn(() -> "Lanyard does not trust " + mistake.getMessage() + " " + mistake.fix());
        } catch (RuntimeException e) {
            failures.warn(
                    () -> "The IssuerLookup bean threw for \"" + Urls.withoutSecrets(iss) + "\": " + LogText.of(e));
            // The issuer is kept for its keys, and admits nobody meanwhile.
            return new Answer(key, version, clock.millis() + retryInterval.toMillis(), previous, true);
        }
        return new Answer(
                key,
                version,
                askedAt + (described == null ? limits.missAge() : limits.maxAge()).toMillis(),
                described,
                false);
    }

    private Answer keep(String iss, Answer answer) {
        boolean known = answer.described() != null;
        (known ? confirmed : misses).put(iss, answer);
        (known ? misses : confirmed).invalidate(iss);
        return answer;
    }

    private static Refusal unavailable(@Nullable String cause) {
        return new Refusal(Reason.PROVIDER_UNAVAILABLE).comparing("an answer from the IssuerLookup bean", cause);
    }

    /**
     * What the bean said. It stands until a time, in epoch milliseconds, or until the issuer's version grows.
     *
     * @param key names the issuer's version
     */
    private record Answer(
            String key, long version, long until, @Nullable DescribedIssuer described, boolean failed) {}

    /** Bounds the requests that wait for the bean, and among them the calls that it gets. */
    private record Lane(Bulkhead waiters, Bulkhead calls) {
        static Lane of(IssuerLookupProperties limits, ProviderProperties provider) {
            return new Lane(
                    new Bulkhead(
                            provider.maxWaiters(),
                            provider.queueTimeout(),
                            "too many requests are waiting for it (lanyard.provider.max-waiters)"),
                    new Bulkhead(
                            limits.maxConcurrent(),
                            provider.queueTimeout(),
                            "too many calls are running (lanyard.issuer-lookup.max-concurrent)"));
        }
    }
}
