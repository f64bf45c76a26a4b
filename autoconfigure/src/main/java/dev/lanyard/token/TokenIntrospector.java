package dev.lanyard.token;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.provider.ClientCredentials;
import dev.lanyard.provider.ProviderDialect;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.provider.ProviderMetadata;
import dev.lanyard.provider.ProviderResponse;
import dev.lanyard.support.Hashes;
import dev.lanyard.support.Json;
import dev.lanyard.support.SingleFlight;
import dev.lanyard.support.Urls;
import java.time.Clock;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Asks an issuer about its opaque tokens (RFC 7662), once for concurrent requests, and keeps the answers briefly. */
public final class TokenIntrospector {

    private static final int INACTIVE_BYTES = 256;

    private final long keepMillis;
    private final Clock clock;
    private final SingleFlight<Answer> flights = new SingleFlight<>();
    private final Cache<String, Answer> answers;

    public TokenIntrospector(TokenProperties properties, Clock clock) {
        this.keepMillis = properties.introspectionCache().toMillis();
        this.clock = clock;
        this.answers = Caffeine.newBuilder()
                .maximumWeight(properties.cacheSize().toBytes())
                .weigher((String key, Answer answer) ->
                        answer.token() == null ? INACTIVE_BYTES : answer.token().weight())
                .expireAfterWrite(properties.introspectionCache())
                .executor(Runnable::run)
                .build();
    }

    public VerifiedToken verify(Issuer issuer, String token) {
        // Its issuer may accept it, and here it would have a new id, which no revocation names.
        if (SignedToken.isMangled(token)) {
            throw Refusal.invalid("It is a damaged JWT.").by(issuer);
        }
        // By the revision, so that a changed issuer finds none of the earlier answers.
        String key = Hashes.id(Long.toString(issuer.revision()), token);
        Answer answer = kept(key);
        try {
            if (answer == null) {
                ProviderMetadata metadata = issuer.metadata();
                answer = issuer.client()
                        .waitFor(() -> flights.run(key, () -> keptOrAsked(key, () -> ask(issuer, metadata, token))));
            }
        } catch (ProviderFault fault) {
            throw Refusal.unavailable(issuer, fault);
        }
        if (answer.token() == null) {
            throw Refusal.invalid("Its issuer does not accept it.")
                    .comparing("an active access token", answer.finding())
                    .by(issuer);
        }
        return answer.token();
    }

    private @Nullable Answer kept(String key) {
        Answer answer = answers.getIfPresent(key);
        return answer != null && clock.millis() < answer.until() ? answer : null;
    }

    private Answer keptOrAsked(String key, Supplier<Answer> question) {
        Answer answer = kept(key);
        if (answer == null) {
            answer = question.get();
            answers.put(key, answer);
        }
        return answer;
    }

    private Answer ask(Issuer issuer, ProviderMetadata metadata, String token) {
        ClientCredentials credentials =
                requireNonNull(issuer.services().introspection()).credentials();
        ProviderResponse response = credentials.post(
                issuer.client(),
                "introspection",
                metadata,
                ProviderMetadata.Endpoint.INTROSPECTION,
                Urls.form(Map.of("token", token, "token_type_hint", "access_token")));
        Map<String, Object> claims = response.json();
        if (!(claims.get("active") instanceof Boolean active)) {
            throw response.fault();
        }
        long until = clock.millis() + keepMillis;
        try {
            if (!active) {
                return new Answer(null, "active=false", until);
            }
            Claims.normalize(claims);
            checkTokenType(issuer, metadata, claims, token);
            VerifiedToken verified = accept(issuer, claims, token);
            return new Answer(verified, null, Math.min(until, verified.expiresAt()));
        } catch (Refusal refusal) {
            return new Answer(null, refusal.diagnosis(), until);
        }
    }

    private static VerifiedToken accept(Issuer issuer, Map<String, Object> claims, String token) {
        String iss = Json.text(claims, "iss");
        if (iss != null && !issuer.answersTo(iss)) {
            throw new Refusal(Reason.ISSUER_UNTRUSTED).comparing(issuer.iss(), iss);
        }
        ClaimChecks.checkTenant(issuer, requireNonNullElse(iss, issuer.iss()), claims);
        ClaimChecks.checkClaims(issuer, claims);
        // Some providers echo the token, which the claims of a user must not show.
        claims.values().removeIf(token::equals);
        return new VerifiedToken(
                issuer, null, UserMapper.toUser(issuer, claims, token), SignedToken.parse(token) == null);
    }

    /** Some providers report refresh tokens as active too, and name no type for them, or the same as for access tokens. */
    private static void checkTokenType(
            Issuer issuer, ProviderMetadata metadata, Map<String, Object> claims, String token) {
        Boolean required = requireNonNull(issuer.services().introspection()).requireTokenType();
        boolean offline = String.valueOf(claims.get("scope")).contains("offline_access");
        boolean untyped = Stream.of("token_type", "token_use", "typ").noneMatch(claims::containsKey);
        boolean doubtful = untyped && requireNonNullElse(required, offline && !claims.containsKey("aud"));
        if (doubtful || (!Boolean.FALSE.equals(required) && isOktaRefreshToken(metadata, claims, token, offline))) {
            throw Refusal.invalid("It may be a refresh token.")
                    .comparing("an answer about an access token (introspection.requireTokenType)", claims.keySet());
        }
    }

    /** Okta calls both kinds Bearer. Its access tokens are JWTs, whose answers have an audience and a jti that starts with AT. */
    private static boolean isOktaRefreshToken(
            ProviderMetadata metadata, Map<String, Object> claims, String token, boolean offline) {
        if (!"bearer".equalsIgnoreCase(Json.text(claims, "token_type"))
                || Stream.of("token_use", "typ").anyMatch(claims::containsKey)
                || String.valueOf(claims.get("jti")).startsWith("AT.")
                || SignedToken.parse(token) != null) {
            return false;
        }
        // Behind a gateway the path is another, and only the answer's shape is left to go by.
        boolean shaped = !claims.containsKey("aud")
                && (claims.containsKey("device_id")
                        || (offline && (claims.containsKey("username") || !claims.containsKey("iat"))));
        return shaped || ProviderDialect.isOktaIntrospection(metadata.require(ProviderMetadata.Endpoint.INTROSPECTION));
    }

    private record Answer(
            @Nullable VerifiedToken token, @Nullable String finding, long until) {}
}
