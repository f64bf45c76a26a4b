package dev.lanyard.token;

import dev.lanyard.AuthInfo;
import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.TokenRules;
import dev.lanyard.support.Json;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The checks whose outcome for one token never changes. */
public final class ClaimChecks {

    private static final Set<String> TYPES = Set.of("jwt", "at+jwt");
    private static final List<String> PURPOSE_CLAIMS =
            List.of("typ", "type", "token_type", "token_use", "token_usage", "tokenName");
    private static final Set<String> OTHER_PURPOSES = Set.of(
            "refresh",
            "refresh_token",
            "refresh-token",
            "refresh token",
            "refreshtoken",
            "offline",
            "logout",
            "logout_token",
            "serialized-id",
            "initialaccesstoken",
            "registrationaccesstoken");

    private static final String WRONG_CLAIM = "A required claim is missing or different.";
    private static final String WRONG_TENANT = "Its tenant is not trusted.";

    private ClaimChecks() {}

    /** Whether the token was good, and its user is not one of those that the issuer's settings admit. */
    static boolean isAboutTheUser(Refusal refusal) {
        return WRONG_CLAIM.equals(refusal.check()) || WRONG_TENANT.equals(refusal.check());
    }

    /** All checks of the claims of a JWT that is to identify a caller. */
    static void checkJwt(Issuer issuer, Map<String, Object> claims) {
        checkKind(issuer, claims);
        checkRequiredClaims(issuer, claims);
    }

    /** That a JWT's claims are of a kind that may identify a caller, whoever that is. */
    public static void checkKind(Issuer issuer, Map<String, Object> claims) {
        if (issuer.rules().requireExpiry() && !claims.containsKey("exp")) {
            throw Refusal.invalid("It has no expiry.").comparing("the claim exp", claims.keySet());
        }
        checkTimesAndPurpose(claims);
    }

    public static void checkHeader(Issuer issuer, SignedToken token) {
        Map<String, Set<String>> required = issuer.rules().requiredHeaders();
        String type = token.type();
        Set<String> ownTypes = required.getOrDefault("typ", Set.of(TokenRules.ANY));
        if (type != null && !TYPES.contains(type) && ownTypes.contains(TokenRules.ANY)) {
            throw Refusal.invalid("It was made for another purpose.")
                    .comparing("typ JWT or at+jwt", type)
                    .by(issuer);
        }
        if (!required.isEmpty()) {
            checkRequired(
                    issuer, required, token.header().toJSONObject(), "A required header is missing or different.");
        }
    }

    /** The checks that JWTs and introspection answers share. */
    static void checkClaims(Issuer issuer, Map<String, Object> claims) {
        checkTimesAndPurpose(claims);
        checkRequiredClaims(issuer, claims);
    }

    private static void checkTimesAndPurpose(Map<String, Object> claims) {
        for (String name : Claims.TIMES) {
            if (claims.containsKey(name) && !(claims.get(name) instanceof Number)) {
                throw Refusal.invalid("A time claim is not a number.")
                        .comparing("seconds in " + name, claims.get(name));
            }
        }
        for (String name : PURPOSE_CLAIMS) {
            if (claims.get(name) instanceof String purpose
                    && OTHER_PURPOSES.contains(purpose.toLowerCase(Locale.ROOT))) {
                throw Refusal.invalid("It was made for another purpose.")
                        .comparing("an access or ID token", name + "=" + purpose);
            }
        }
        if (claims.get("events") instanceof Map<?, ?> events) {
            throw Refusal.invalid("It was made for another purpose.")
                    .comparing("an access or ID token", events.keySet());
        }
    }

    private static void checkRequiredClaims(Issuer issuer, Map<String, Object> claims) {
        checkRequired(issuer, issuer.rules().requiredClaims(), claims, WRONG_CLAIM);
    }

    static void checkTenant(Issuer issuer, String iss, Map<String, Object> claims) {
        Set<String> tenants = issuer.tenantsOf(iss);
        String tenant = Json.text(claims, "tid");
        if (!tenants.isEmpty() && (tenant == null || !tenants.contains(tenant))) {
            throw Refusal.invalid(WRONG_TENANT).comparing(tenants, tenant);
        }
    }

    public static @Nullable Refusal wrongRecipient(TokenRules rules, AuthInfo user) {
        Object audience = user.claims().get("aud");
        if (!rules.audiences().isEmpty() && Collections.disjoint(rules.audiences(), Json.texts(audience))) {
            return Refusal.invalid("It is meant for another audience.").comparing(rules.audiences(), audience);
        }
        if (!rules.clientIds().isEmpty() && !rules.clientIds().contains(user.clientId())) {
            return Refusal.invalid("It was issued to another client.").comparing(rules.clientIds(), user.clientId());
        }
        return null;
    }

    private static void checkRequired(
            Issuer issuer, Map<String, Set<String>> required, Map<String, Object> members, String check) {
        required.forEach((name, allowed) -> {
            Object value = ClaimPath.find(members, name);
            Collection<?> values = value instanceof Collection<?> items ? items : Collections.singleton(value);
            if (values.stream()
                    .noneMatch(item ->
                            item != null && (allowed.contains(TokenRules.ANY) || allowed.contains(item.toString())))) {
                throw Refusal.invalid(check)
                        .comparing(name + " in " + allowed, value)
                        .by(issuer);
            }
        });
    }
}
