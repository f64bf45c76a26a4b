package dev.lanyard.revocation;

import dev.lanyard.AuthInfo;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.store.Revocation;
import dev.lanyard.support.Hashes;
import dev.lanyard.support.Json;
import dev.lanyard.token.UserMapper;
import dev.lanyard.token.VerifiedToken;
import java.util.Map;

/**
 * The names under which one token may have been ended. They are stored, so their form must not change.
 *
 * @param token the token itself
 * @param username its user, as {@code endAll} names them
 * @param subject its user, as the provider names them; else the same as {@code username}
 * @param providerSession its {@code sid}; empty without one
 */
public record RevocationKeys(String token, String username, String subject, String providerSession) {

    public static RevocationKeys of(VerifiedToken token) {
        return token.derived(RevocationKeys.class, RevocationKeys::compute);
    }

    private static RevocationKeys compute(VerifiedToken token) {
        Issuer issuer = token.issuer();
        AuthInfo user = token.user();
        String username = key(issuer, "username", user.issuer().iss(), user.username());
        String subject = ofClaim(issuer, user.claims(), "sub");
        return new RevocationKeys(
                ofToken(issuer, token.id()),
                username,
                subject.isEmpty() ? username : subject,
                ofClaim(issuer, user.claims(), "sid"));
    }

    static String ofToken(Issuer issuer, String tokenId) {
        return key(issuer, "token", tokenId);
    }

    /** Holds the cutoff of a run-time issuer that has used up its share of the list. */
    static String ofTenant(Issuer issuer) {
        return issuer.fingerprint().substring(0, Revocation.SCOPE_LENGTH) + issuer.fingerprint();
    }

    /** Holds a time by which the token was issued, where its own claims make it look older than a cutoff. */
    static String ofIssue(Issuer issuer, String tokenId) {
        return key(issuer, "birth", tokenId);
    }

    /** The {@link #subject} of a token that is only parsed. Empty if it names no user. */
    static String ofSubject(Issuer issuer, Map<String, Object> claims) {
        String subject = ofClaim(issuer, claims, "sub");
        String username = subject.isEmpty() ? UserMapper.usernameOf(issuer.rules(), claims) : null;
        return username == null ? subject : key(issuer, "username", issuer.issFor(Json.text(claims, "tid")), username);
    }

    /** Empty without that claim. */
    static String ofClaim(Issuer issuer, Map<String, Object> claims, String name) {
        String value = Json.text(claims, name);
        return value == null ? "" : key(issuer, name, issuer.issFor(Json.text(claims, "tid")), value);
    }

    static String key(Issuer issuer, String... kindAndValues) {
        return issuer.fingerprint().substring(0, Revocation.SCOPE_LENGTH) + Hashes.id(kindAndValues);
    }
}
