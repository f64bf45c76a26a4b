package dev.lanyard.authentication;

import static java.util.Objects.requireNonNull;

import dev.lanyard.TokenRevocation;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import dev.lanyard.support.ThrottledLog;
import dev.lanyard.support.Urls;
import dev.lanyard.token.ChangedIssuers;
import dev.lanyard.token.SignedToken;
import dev.lanyard.token.UserJwt;
import dev.lanyard.token.VerifiedToken;
import java.time.Clock;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.springframework.security.oauth2.core.OAuth2TokenValidator;
import org.springframework.security.oauth2.core.OAuth2TokenValidatorResult;
import org.springframework.security.oauth2.jwt.Jwt;

/** The application's own vetoes. They run after ours and on every request; one that throws refuses. */
final class ApplicationValidators {

    private final List<TokenRevocation> vetoes;
    private final Map<String, OAuth2TokenValidator<Jwt>> validators;
    private final Set<String> namedInSettings = new HashSet<>();
    private final TrustedIssuers issuers;
    private final ThrottledLog failures;

    ApplicationValidators(
            TrustedIssuers.Catalog catalog,
            Map<String, OAuth2TokenValidator<Jwt>> beans,
            List<TokenRevocation> vetoes,
            Clock clock) {
        this.vetoes = vetoes;
        this.validators = beans;
        this.issuers = catalog.primary();
        this.failures = new ThrottledLog(ApplicationValidators.class, clock);
        issuers.checkArrivals(this::requireBeans);
        for (Issuer issuer : catalog.all()) {
            requireBeans(issuer);
            if (!issuer.provenance().isRunTime()) {
                namedInSettings.addAll(issuer.rules().validators());
            }
        }
    }

    private void requireBeans(Issuer issuer) {
        for (String name : issuer.rules().validators()) {
            if (!validators.containsKey(name)) {
                throw new InvalidSetting(
                        "\"validators\" of issuer \"" + Urls.withoutSecrets(issuer.iss()) + "\"",
                        "there is no OAuth2TokenValidator<Jwt> bean named \"" + LogText.of(name) + "\".",
                        "Define it, or name one of " + validators.keySet() + ".");
            }
        }
    }

    /**
     * A validator that the settings or the issuers file name applies to the issuers that name it; any other applies to
     * all. A looked-up issuer takes none away from the others.
     */
    private boolean applies(String name, Issuer issuer) {
        return issuer.rules().validators().contains(name)
                || !(namedInSettings.contains(name) || issuers.namesValidator(name));
    }

    /** Whether the application has removed the token's issuer, or narrowed it so that the token no longer fits. */
    boolean hasWithdrawnTrust(VerifiedToken token) {
        return !ChangedIssuers.stillAccept(issuers, token);
    }

    boolean hasVetoes() {
        return !vetoes.isEmpty();
    }

    void checkVetoes(VerifiedToken token) {
        for (TokenRevocation veto : vetoes) {
            if (ask(veto, token, () -> veto.isRevoked(token.user()))) {
                throw new Refusal(Reason.TOKEN_REVOKED)
                        .comparing("no veto", veto.getClass().getName())
                        .by(token.issuer());
            }
        }
    }

    void check(VerifiedToken token) {
        checkVetoes(token);
        if (validators.isEmpty()) {
            return;
        }
        for (Map.Entry<String, OAuth2TokenValidator<Jwt>> bean : validators.entrySet()) {
            if (!applies(bean.getKey(), token.issuer())) {
                continue;
            }
            OAuth2TokenValidator<Jwt> validator = bean.getValue();
            OAuth2TokenValidatorResult result =
                    ask(validator, token, () -> requireNonNull(validator.validate(toJwt(token))));
            if (result.hasErrors()) {
                throw Refusal.invalid("The application's validator refused it.")
                        .comparing("no errors", result.getErrors());
            }
        }
    }

    private <T> T ask(Object bean, VerifiedToken token, Supplier<T> question) {
        try {
            return question.get();
        } catch (RuntimeException e) {
            failures.warn(() -> bean.getClass().getName() + " threw, so the token is refused: "
                    + LogText.of(e.toString()
                            .replace(token.value(), "(the token)")
                            .replace(requireNonNull(token.user().token()), "(the token)")));
            throw Refusal.invalid("The application could not check it.").by(token.issuer());
        }
    }

    /** The token that was verified, which for a session is not the one that its user forwards. */
    private static Jwt toJwt(VerifiedToken token) {
        Map<String, Object> claims = new UserJwt(token.user()).getClaims();
        SignedToken signed = SignedToken.parse(token.value());
        Map<String, Object> headers =
                signed == null ? Map.of("typ", "opaque") : signed.header().toJSONObject();
        return new Jwt(token.value(), (Instant) claims.get("iat"), (Instant) claims.get("exp"), headers, claims);
    }
}
