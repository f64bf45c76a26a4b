package dev.lanyard.token;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.AuthInfo;
import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.LoginClient;
import dev.lanyard.issuer.TokenRules;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.key.VerificationKey;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.support.Json;

/** Judges a token that is held on to, as by a WebSocket, after its issuer may have changed. */
public final class ChangedIssuers {
    private ChangedIssuers() {}

    /** Whether it would give the same user under its issuer's present terms. A fault that leaves this open changes nothing. */
    public static boolean stillAccept(TrustedIssuers issuers, VerifiedToken token) {
        try {
            Issuer now = issuers.successorOf(token.issuer());
            return now != null && (now.equals(token.issuer()) || fits(token, now));
        } catch (Refusal refusal) {
            return refusal.isUnjudged();
        } catch (ProviderFault fault) {
            return true;
        }
    }

    private static boolean fits(VerifiedToken token, Issuer issuer) {
        AuthInfo user = token.user();
        String iss = requireNonNullElse(Json.text(user.claims(), "iss"), issuer.iss());
        ClaimChecks.checkTenant(issuer, iss, user.claims());
        ClaimChecks.checkClaims(issuer, user.claims());
        VerifiedToken again =
                new VerifiedToken(issuer, null, UserMapper.toUser(issuer, user.claims(), token.value()), false);
        LoginClient login = issuer.login();
        VerificationKey key = token.key();
        return again.fitsCookie(login == null || token.isForUs() ? null : login.clientId())
                && again.user().username().equals(user.username())
                && again.user().roles().containsAll(user.roles())
                && issuer.answersTo(iss)
                && !hasNewFormRules(issuer.rules(), token.issuer().rules())
                && (key == null ? issuer.keyTerms().equals(token.issuer().keyTerms()) : issuer.stillTrusts(key));
    }

    /** These cannot be judged from the claims. A client whose token still fits can connect again. */
    private static boolean hasNewFormRules(TokenRules now, TokenRules before) {
        return !now.algorithms().equals(before.algorithms())
                || !now.requiredHeaders().equals(before.requiredHeaders())
                || (now.requireExpiry() && !before.requireExpiry())
                || !before.validators().containsAll(now.validators());
    }
}
