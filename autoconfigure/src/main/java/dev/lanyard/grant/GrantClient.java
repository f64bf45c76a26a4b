package dev.lanyard.grant;

import static java.util.Objects.requireNonNull;

import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.provider.ClientCredentials;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.provider.ProviderMetadata;
import dev.lanyard.provider.ProviderResponse;
import dev.lanyard.store.SharedStore;
import dev.lanyard.support.DaemonThreads;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.Json;
import dev.lanyard.support.Telemetry;
import dev.lanyard.support.Urls;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpStatus;

/** Trades codes and refresh tokens for grants. A refresh token is spent once, however many requests bring it. */
public final class GrantClient {

    private static final Logger log = LoggerFactory.getLogger(GrantClient.class);
    private static final String REJECTED = "{}";
    private static final Duration REVOKE_AGAIN_AFTER = Duration.ofHours(1);

    /** More refreshes than one session makes while results are kept. */
    private static final int LONGEST_CHAIN = 64;

    private final Supplier<TokenEndpoint> tokenEndpoint;
    private final SharedStore store;
    private final Duration grace;
    private final ToLongFunction<Grant> refreshAt;
    private final Telemetry telemetry;
    private final Clock clock;

    /** {@code refreshAt} says when a grant's tokens are due to be refreshed in turn. */
    public GrantClient(
            SharedStore store, Duration grace, ToLongFunction<Grant> refreshAt, Telemetry telemetry, Clock clock) {
        this.store = store;
        this.grace = grace;
        this.refreshAt = refreshAt;
        this.telemetry = telemetry;
        this.clock = clock;
        // Spring's token clients each make a default HTTP client first.
        this.tokenEndpoint = Deferred.of(() -> DaemonThreads.startingThreads(() -> new TokenEndpoint(clock)));
    }

    /**
     * Throws {@link GrantRejected} or {@link ProviderFault}. A provider may end the whole login when a code is used twice,
     * so a repeat gets the first one's grant. That takes the verifier too, which only the login's own browser has.
     */
    public Grant redeem(Issuer issuer, String code, String verifier, String redirectUri) {
        TokenEndpoint endpoint = endpoint(issuer);
        String secret = String.join(" ", "redeem", issuer.fingerprint(), verifier, code);
        return requireNonNull(Grant.fromJson(issuer.client()
                .waitFor(() -> store.once(
                        secret,
                        () -> new SharedStore.Result(
                                endpoint.redeem(issuer, code, verifier, redirectUri)
                                        .toJson(),
                                grace)))));
    }

    /**
     * A late request whose kept result is due again goes on with that result's refresh token, never a spent one.
     *
     * @param check runs before each refresh token is used
     * @param exchanged is set only for the one request that really asked the provider, and got tokens
     */
    public Grant refresh(Issuer issuer, String refreshToken, Consumer<String> check, AtomicBoolean exchanged) {
        long arrivedAt = clock.millis();
        String token = refreshToken;
        for (int i = 0; i < LONGEST_CHAIN; i++) {
            check.accept(token);
            Grant grant = refreshOnce(issuer, token, () -> exchanged.set(true));
            if (exchanged.get()
                    || grant.receivedAt() >= arrivedAt
                    || refreshAt.applyAsLong(grant) > arrivedAt
                    || token.equals(grant.refreshToken())) {
                return grant;
            }
            token = requireNonNull(grant.refreshToken());
        }
        throw new Refusal(Reason.SESSION_EXPIRED).by(issuer);
    }

    private Grant refreshOnce(Issuer issuer, String refreshToken, Runnable onExchange) {
        String result = store.resultOf(secret(issuer, refreshToken));
        try {
            // A kept result needs no place among those who wait on the provider.
            if (result == null) {
                TokenEndpoint endpoint = endpoint(issuer);
                result = issuer.client()
                        .waitFor(() -> store.once(
                                secret(issuer, refreshToken),
                                () -> exchange(issuer, endpoint, refreshToken, onExchange)));
            }
        } catch (ProviderFault fault) {
            throw Refusal.unavailable(issuer, fault);
        }
        Grant grant = Grant.fromJson(result);

        if (grant == null) {
            throw new Refusal(Reason.SESSION_EXPIRED)
                    .comparing("new tokens", "a rejection of the refresh token")
                    .by(issuer);
        }
        return grant;
    }

    /** The JSON that the provider has about a grant's user. Requests that share the grant share the answer. */
    public String userInfo(Issuer issuer, Grant grant) {
        String accessToken = grant.accessToken();
        if (accessToken == null) {
            throw Refusal.invalid("There is no access token with which to ask for user info.")
                    .by(issuer);
        }
        String secret =
                String.join(" ", "userinfo", issuer.fingerprint(), Long.toString(grant.receivedAt()), accessToken);
        try {
            String url = issuer.metadata().require(ProviderMetadata.Endpoint.USER_INFO);
            return issuer.client()
                    .waitFor(() -> store.once(secret, () -> {
                        ProviderResponse answer = issuer.client().getAs("user_info", url, accessToken);
                        // Not 403, which is also how GitHub limits its rate.
                        if (answer.status() == HttpStatus.UNAUTHORIZED.value()) {
                            throw Refusal.invalid("The user-info URL did not accept the access token.")
                                    .by(issuer);
                        }
                        return new SharedStore.Result(Json.write(answer.json()), grace);
                    }));
        } catch (ProviderFault fault) {
            throw Refusal.unavailable(issuer, fault);
        }
    }

    /** What this refresh token was just traded for, and what that was traded for in turn. */
    public List<Grant> successors(Issuer issuer, @Nullable String refreshToken) {
        List<Grant> chain = new ArrayList<>();
        String token = refreshToken;
        while (token != null && chain.size() < LONGEST_CHAIN) {
            Grant next = Grant.fromJson(store.resultOf(secret(issuer, token)));
            if (next == null) {
                break;
            }
            chain.add(next);
            token = token.equals(next.refreshToken()) ? null : next.refreshToken();
        }
        return chain;
    }

    /** Best effort (RFC 7009): a logout must work through an outage. A replayed logout does not ask again. */
    public void revoke(Issuer issuer, String refreshToken) {
        String name = "revoke " + secret(issuer, refreshToken);
        try {
            if (issuer.metadata().find(ProviderMetadata.Endpoint.REVOCATION) != null) {
                issuer.client()
                        .waitFor(() -> store.once(name, () -> {
                            ProviderResponse answer = issuer.postAsLoginClient(
                                    "revocation",
                                    ProviderMetadata.Endpoint.REVOCATION,
                                    Urls.form(Map.of("token", refreshToken, "token_type_hint", "refresh_token")));
                            if (ClientCredentials.wereRejected(answer)) {
                                // Every logout will fail alike, so the operator has to hear of it.
                                issuer.client().report(answer.fault());
                            } else if (!answer.isSuccess()) {
                                log.debug(
                                        "A refresh token stays valid at {}: {}",
                                        issuer.iss(),
                                        answer.fault().getMessage());
                            }
                            return new SharedStore.Result(REJECTED, answer.isSuccess() ? REVOKE_AGAIN_AFTER : grace);
                        }));
            }
        } catch (ProviderFault fault) {
            log.debug("A refresh token stays valid at {}: {}", issuer.iss(), fault.getMessage());
        }
    }

    private SharedStore.Result exchange(
            Issuer issuer, TokenEndpoint endpoint, String refreshToken, Runnable onExchange) {
        String outcome = Reason.PROVIDER_UNAVAILABLE.code();
        try {
            Grant grant = endpoint.refresh(issuer, refreshToken);
            outcome = Telemetry.SUCCESS;
            onExchange.run();
            // A token that was not rotated is needed again as soon as its result expires.
            long useful = Math.max(0, refreshAt.applyAsLong(grant) - clock.millis());
            return new SharedStore.Result(
                    grant.toJson(),
                    refreshToken.equals(grant.refreshToken()) && useful < grace.toMillis()
                            ? Duration.ofMillis(useful)
                            : grace);
        } catch (GrantRejected rejection) {
            outcome = Reason.SESSION_EXPIRED.code();
            log.debug("{} rejected a refresh token: {}", issuer.iss(), rejection.getMessage());
            return new SharedStore.Result(REJECTED, grace);
        } finally {
            telemetry.refresh(issuer.iss(), outcome);
        }
    }

    private TokenEndpoint endpoint(Issuer issuer) {
        // Loads discovery now, since waits on an issuer must not nest.
        issuer.metadata().require(ProviderMetadata.Endpoint.TOKEN);
        return tokenEndpoint.get();
    }

    private static String secret(Issuer issuer, String refreshToken) {
        return issuer.fingerprint() + refreshToken;
    }
}
