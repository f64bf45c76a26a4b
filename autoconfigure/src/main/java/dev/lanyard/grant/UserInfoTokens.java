package dev.lanyard.grant;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.IssuerType;
import dev.lanyard.issuer.LoginClient;
import dev.lanyard.key.VerificationKey;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.support.Hashes;
import dev.lanyard.support.Json;
import dev.lanyard.token.Claims;
import dev.lanyard.token.IssueTime;
import dev.lanyard.token.SignedToken;
import dev.lanyard.token.TokenVerifier;
import dev.lanyard.token.UserMapper;
import dev.lanyard.token.VerifiedToken;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Joins a session's token with the provider's user info. Where the provider sends no ID token, the session's token is a
 * stand-in with no signature, so it proves nothing anywhere by itself.
 *
 * <p>Callers pass only user info that they have just fetched for the token, or that was sealed together with it.
 */
public final class UserInfoTokens {

    private static final String STAND_IN_HEADER = Hashes.encode("{\"alg\":\"lanyard-unsigned\"}".getBytes(UTF_8)) + ".";
    private static final Duration LONGEST_STAND_IN = Duration.ofHours(24);
    private static final long CACHE_BYTES = 8L << 20;
    // Parsed claims take several times the room of their text.
    private static final int BYTES_PER_CHARACTER = 12;

    /** What a token or a login is, as opposed to who the user is. Some providers let users edit their own profile. */
    private static final Set<String> NOT_FROM_USER_INFO = Set.of(
            "iss",
            "sub",
            "aud",
            "exp",
            "nbf",
            "iat",
            "jti",
            "nonce",
            "sid",
            "auth_time",
            "acr",
            "amr",
            "at_hash",
            "c_hash",
            "azp",
            "client_id",
            "cid",
            "appid",
            "tid",
            "scope",
            "scp",
            "cnf",
            "act",
            "may_act",
            "events",
            IssueTime.KIND_CLAIM);

    private final TokenVerifier verifier;
    private final Cache<List<String>, Joined> verified = Caffeine.newBuilder()
            .maximumWeight(CACHE_BYTES)
            .weigher((List<String> parts, Joined joined) ->
                    BYTES_PER_CHARACTER * (parts.get(0).length() + parts.get(1).length()))
            .executor(Runnable::run)
            .build();

    public UserInfoTokens(TokenVerifier verifier) {
        this.verifier = verifier;
    }

    public static boolean isStandIn(String token) {
        return token.startsWith(STAND_IN_HEADER);
    }

    /** Whether the settings call for user info beside this token. */
    public static boolean needsUserInfo(VerifiedToken token) {
        LoginClient login = token.issuer().login();
        return login != null
                && (isStandIn(token.value()) ? token.issuer().type() == IssuerType.USER_INFO : login.mergeUserInfo());
    }

    /** The same for the same grant, so that requests which share a grant share a session. */
    public VerifiedToken standIn(Issuer issuer, Grant grant, String userInfo) {
        Map<String, Object> profile = requireNonNull(Json.parse(userInfo));
        Map<String, Object> claims = new LinkedHashMap<>();
        claims.put("iss", issuer.iss());
        claims.compute("sub", (name, none) -> Claims.identifier(profile.getOrDefault("sub", profile.get("id"))));
        claims.put("aud", requireNonNull(issuer.login()).clientId());
        claims.put("iat", grant.receivedAt() / 1000);
        claims.put("exp", Math.min(grant.accessExpiresAt(), grant.receivedAt() + LONGEST_STAND_IN.toMillis()) / 1000);
        claims.put("jti", Hashes.id(requireNonNull(grant.accessToken()), Long.toString(grant.receivedAt())));
        return withoutSignature(STAND_IN_HEADER + encode(claims) + ".", userInfo);
    }

    /** Verifies a provider's token as usual, except that the rules for claims see the user info too. */
    VerifiedToken verify(SignedToken token, String userInfo) {
        verifier.checkSignature(verifier.issuerOf(token), token);
        return join(token, userInfo);
    }

    /** For a token from the cookies. That its user info was sealed for it is a stand-in's only proof. */
    public VerifiedToken reopen(String value, String sealedUserInfo) {
        List<String> parts = List.of(value, sealedUserInfo);
        Joined known = verified.getIfPresent(parts);
        if (known == null || !verifier.issuers().isCurrent(known.token().issuer()) || !known.isStillTrusted()) {
            SignedToken token = verifier.parse(value);
            VerificationKey key = isStandIn(value) ? null : verifier.checkSignature(verifier.issuerOf(token), token);
            known = new Joined(join(token, sealedUserInfo), key);
            verified.put(parts, known);
        }
        return known.token();
    }

    /** For shared cookies that hold no user info. Where the rules may need some, they wait for the refresh. */
    public VerifiedToken reopenAlone(String value) {
        try {
            return verifier.verify(value);
        } catch (Refusal refusal) {
            if (refusal.isUnjudged() || refusal.isKeyUnknown()) {
                throw refusal;
            }
            SignedToken token = verifier.parse(value);
            Issuer issuer = verifier.issuerOf(token);
            if (!merges(issuer)) {
                throw refusal;
            }
            verifier.checkSignature(issuer, token);
            return verifier.withoutClaimRules(token);
        }
    }

    public VerifiedToken aloneWithoutSignature(String value) {
        SignedToken token = verifier.parse(value);
        return merges(verifier.issuerOf(token)) ? verifier.withoutClaimRules(token) : verifier.withoutSignature(token);
    }

    private static boolean merges(Issuer issuer) {
        LoginClient login = issuer.login();
        return login != null && login.mergeUserInfo();
    }

    public VerifiedToken withoutSignature(String value, String userInfo) {
        return join(verifier.parse(value), userInfo);
    }

    private VerifiedToken join(SignedToken token, String userInfo) {
        Issuer issuer = verifier.issuerOf(token);
        Map<String, Object> profile = new LinkedHashMap<>(requireNonNull(Json.parse(userInfo)));
        // OpenID Connect Core, section 5.3.2.
        String subject = Claims.identifier(profile.get("sub"));
        if (!isStandIn(token.value())
                && (subject == null || !subject.equals(token.claims().get("sub")))) {
            throw Refusal.invalid(
                            subject == null ? "The user info has no sub." : "The user info is about another user.")
                    .comparing(token.claims().get("sub"), subject)
                    .by(issuer);
        }
        profile.keySet().removeAll(NOT_FROM_USER_INFO);
        profile.values().removeIf(Objects::isNull);
        Map<String, Object> claims = UserMapper.merge(issuer.rules(), token.claims(), profile);
        TokenVerifier.checkWithClaims(issuer, token, claims);
        // A stand-in's sub is no better proven than the rest.
        Map<String, Object> signed = isStandIn(token.value()) ? Map.of() : token.claims();
        return new VerifiedToken(issuer, null, UserMapper.toUser(issuer, signed, claims, token.value()), false);
    }

    private static String encode(Map<String, Object> json) {
        return Hashes.encode(Json.write(json).getBytes(UTF_8));
    }

    private record Joined(VerifiedToken token, @Nullable VerificationKey key) {

        boolean isStillTrusted() {
            try {
                return key == null || token.issuer().stillTrusts(key);
            } catch (ProviderFault fault) {
                throw Refusal.unavailable(token.issuer(), fault);
            }
        }
    }
}
