package dev.lanyard.issuer;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * What an issuer's tokens must show beyond a good signature, and how they map to a user. Empty sets allow anything.
 *
 * @param requiredClaims for each name the values allowed, where {@link #ANY} stands for all
 * @param validators names of the application's validator beans
 * @param usernameClaims where the username may be, in order
 */
public record TokenRules(
        Set<String> audiences,
        Set<String> clientIds,
        Set<String> algorithms,
        boolean requireExpiry,
        Map<String, Set<String>> requiredClaims,
        Map<String, Set<String>> requiredHeaders,
        List<String> validators,
        List<String> usernameClaims,
        List<String> rolesClaims) {

    public static final String ANY = "*";

    private static final List<String> ALGORITHMS = List.of(
            "RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512", "EdDSA", "Ed25519",
            "HS256", "HS384", "HS512");

    /** With one claim for the username. */
    public TokenRules(
            Set<String> audiences,
            Set<String> clientIds,
            Set<String> algorithms,
            boolean requireExpiry,
            Map<String, Set<String>> requiredClaims,
            Map<String, Set<String>> requiredHeaders,
            List<String> validators,
            String usernameClaim,
            List<String> rolesClaims) {
        this(
                audiences,
                clientIds,
                algorithms,
                requireExpiry,
                requiredClaims,
                requiredHeaders,
                validators,
                List.of(usernameClaim),
                rolesClaims);
    }

    static TokenRules of(IssuerProperties issuer, IssuerType type, IssuerContext context, String setting) {
        Set<String> algorithms = issuer.algorithms().isEmpty()
                ? Set.of()
                : issuer.algorithms().stream()
                        .map(name -> algorithm(name, setting))
                        .collect(Collectors.toSet());
        TokenRules rules = new TokenRules(
                union(issuer.audiences(), context.audiences()),
                union(issuer.clientIds(), context.clientIds()),
                algorithms,
                requireNonNullElse(issuer.requireExpiry(), type == IssuerType.OAUTH || type == IssuerType.USER_INFO),
                values(issuer.requiredClaims()),
                values(issuer.requiredHeaders()),
                issuer.validators(),
                issuer.usernameClaim().isEmpty() ? List.of("sub") : issuer.usernameClaim(),
                issuer.rolesClaims());
        if (type.isRemote()
                && rules.acceptsAnyRecipient()
                && !rules.rolesClaims().isEmpty()) {
            throw rolesWithoutRecipient(setting);
        }
        return rules;
    }

    static InvalidSetting rolesWithoutRecipient(String setting) {
        return new InvalidSetting(
                setting,
                "\"rolesClaims\" is set without audiences or client ids, so a role in any other application of this provider would count here.",
                "Add \"audiences\" or \"clientIds\".");
    }

    TokenRules withAudiences(Set<String> others) {
        return new TokenRules(
                others,
                clientIds,
                algorithms,
                requireExpiry,
                requiredClaims,
                requiredHeaders,
                validators,
                usernameClaims,
                rolesClaims);
    }

    /** The claim that wins over the others. */
    public String usernameClaim() {
        return usernameClaims.get(0);
    }

    public boolean acceptsAnyRecipient() {
        return audiences.isEmpty() && clientIds.isEmpty();
    }

    private static String algorithm(String name, String setting) {
        return ALGORITHMS.stream()
                .filter(name::equalsIgnoreCase)
                .findFirst()
                .orElseThrow(() -> new InvalidSetting(
                        setting,
                        "\"" + LogText.of(name) + "\" is not a supported algorithm.",
                        "Choose from " + ALGORITHMS + "."));
    }

    private static Set<String> union(List<String> own, List<String> shared) {
        Set<String> all = new LinkedHashSet<>(own);
        all.addAll(shared);
        return Collections.unmodifiableSet(all);
    }

    private static Map<String, Set<String>> values(Map<String, String> required) {
        return required.isEmpty()
                ? Map.of()
                : required.entrySet().stream()
                        .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, entry -> Set.of(entry.getValue())));
    }
}
