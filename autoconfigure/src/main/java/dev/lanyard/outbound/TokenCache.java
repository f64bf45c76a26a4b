package dev.lanyard.outbound;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import dev.lanyard.outbound.TokenRequester.IssuedToken;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.provider.ProviderMetadata;
import dev.lanyard.support.Hashes;
import dev.lanyard.support.SingleFlight;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One client's tokens, by server and by the caller's token. It decides when the provider is asked. Times are epoch milliseconds. */
final class TokenCache {
    private static final long MAX_BYTES = 16 << 20;
    private static final int ENTRY_BYTES = 512;
    private static final long RENEW_AHEAD = 30_000;
    private static final long PAUSE_AFTER_REJECTION = 30_000;
    private static final Entry NONE = new Entry(null, 0, 0, 0, null);

    private final Cache<Key, Entry> entries;
    private final SingleFlight<Entry> fetches = new SingleFlight<>();
    private final TokenRequester requester;
    private final long pauseAfterFailure;
    private final Clock clock;

    TokenCache(TokenRequester requester, Duration pauseAfterFailure, Clock clock) {
        this.requester = requester;
        this.pauseAfterFailure = pauseAfterFailure.toMillis();
        this.clock = clock;
        this.entries = Caffeine.newBuilder()
                .executor(Runnable::run)
                .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
                .maximumWeight(MAX_BYTES)
                .<Key, Entry>weigher((key, entry) -> entry.weight())
                .expireAfter(Expiry.<Key, Entry>writing((key, entry) ->
                        Duration.ofMillis(Math.max(0, Math.max(entry.expiresAt(), entry.askAt()) - clock.millis()))))
                .build();
    }

    /**
     * Returns a token, or throws a {@link TokenFailure}.
     *
     * @param rejected a token that the service has just refused. It comes back if there is no other to be had yet.
     */
    String get(TokenServer server, @Nullable CallerToken caller, @Nullable String rejected) {
        Key key = new Key(server, caller == null ? "" : Hashes.id(caller.value()));
        Entry entry = entryAt(key);
        if (entry.isDue(clock.millis(), rejected)) {
            try {
                // Loads discovery first, since waits on an issuer must not nest.
                ProviderMetadata metadata = server.metadata();
                entry = server.client()
                        .waitFor(() -> fetches.run(
                                key.caller() + " " + server.hashCode(), () -> fetch(key, metadata, caller, rejected)));
            } catch (ProviderFault fault) {
                // Discovery and the queue have their own pauses.
                entry = afterFailure(entry, new TokenFailure(fault), entry.rejectableAt());
            }
        }
        String token = entry.token();
        if (token == null) {
            throw requireNonNull(entry.failure());
        }
        return token;
    }

    private Entry entryAt(Key key) {
        return requireNonNullElse(entries.getIfPresent(key), NONE);
    }

    private Entry fetch(Key key, ProviderMetadata metadata, @Nullable CallerToken caller, @Nullable String rejected) {
        Entry last = entryAt(key);
        long now = clock.millis();
        if (!last.isDue(now, rejected)) {
            return last;
        }
        long rejectableAt = rejected == null ? last.rejectableAt() : now + PAUSE_AFTER_REJECTION;
        Entry next;
        try {
            IssuedToken token = requester.request(key.server(), metadata, caller);
            long limit = caller == null ? Long.MAX_VALUE : caller.expiresAt();
            long renewAt = token.expiresAt() - Math.min(RENEW_AHEAD, (token.expiresAt() - now) / 2);
            next = new Entry(
                    token.value(), Math.min(token.expiresAt(), limit), Math.min(renewAt, limit), rejectableAt, null);
        } catch (ProviderFault fault) {
            key.server().client().report(fault);
            next = afterFailure(last, new TokenFailure(fault), rejectableAt);
        } catch (TokenFailure failure) {
            next = afterFailure(last, failure, rejectableAt);
        }
        entries.put(key, next);
        return next;
    }

    /** Through an outage, a token serves until it really expires. */
    private Entry afterFailure(Entry last, TokenFailure failure, long rejectableAt) {
        long now = clock.millis();
        long askAt = now + pauseAfterFailure;
        return failure.isOutage() && now < last.expiresAt()
                ? new Entry(
                        last.token(),
                        last.expiresAt(),
                        Math.min(askAt, last.expiresAt()),
                        Math.max(askAt, rejectableAt),
                        null)
                : new Entry(null, 0, askAt, rejectableAt, failure);
    }

    /** {@code caller} is a hash of the caller's token, or empty. */
    private record Key(TokenServer server, String caller) {}

    /**
     * The outcome of the last fetch: a token or a failure.
     *
     * @param askAt when the provider is asked again
     * @param rejectableAt from when a 401 makes that sooner
     */
    private record Entry(
            @Nullable String token,
            long expiresAt,
            long askAt,
            long rejectableAt,
            @Nullable TokenFailure failure) {
        boolean isDue(long now, @Nullable String rejected) {
            return now >= askAt || (rejected != null && rejected.equals(token) && now >= rejectableAt);
        }

        int weight() {
            return ENTRY_BYTES
                    + (token != null ? token.length() : requireNonNull(failure).length());
        }

        @Override
        public String toString() {
            return "Entry[expiresAt=" + expiresAt + "]";
        }
    }
}
