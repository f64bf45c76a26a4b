package dev.lanyard.devtools.console;

import static java.util.Objects.requireNonNull;

import dev.lanyard.AuthInfo;
import dev.lanyard.authentication.AuthenticationFactory;
import dev.lanyard.authentication.BearerTokenManagers;
import dev.lanyard.authentication.TokenValidator;
import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.IssuerType;
import dev.lanyard.revocation.RevocationService;
import dev.lanyard.settings.Settings;
import dev.lanyard.support.Telemetry;
import dev.lanyard.support.Urls;
import dev.lanyard.token.ClaimChecks;
import dev.lanyard.token.SignedToken;
import dev.lanyard.token.TokenIntrospector;
import dev.lanyard.token.TokenProperties;
import dev.lanyard.token.TokenVerifier;
import dev.lanyard.token.VerifiedToken;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.security.authentication.AuthenticationManager;
import org.springframework.security.authentication.AuthenticationProvider;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.oauth2.server.resource.authentication.BearerTokenAuthenticationToken;

/**
 * Takes a token through the checks of a real request, one at a time. The verdict is that of the code that judges real
 * requests. Both use caches of their own, which are dropped with the token.
 */
final class TokenChecker {

    private final BeanFactory beans;
    private final Times times;

    TokenChecker(BeanFactory beans, Times times) {
        this.beans = beans;
        this.times = times;
    }

    Report check(String value) {
        TokenProperties properties = beans.getBean(TokenProperties.class);
        TokenVerifier verifier =
                new TokenVerifier(beans.getBean(TokenVerifier.class).issuers(), properties, Telemetry.NONE);
        AuthenticationManager manager = beans.getBean(BearerTokenManagers.class)
                .forUsers(
                        verifier,
                        beans.getBean(Settings.class).properties().apiKeys(),
                        beans.getBean(AuthenticationFactory.class),
                        beans.getBeanProvider(AuthenticationProvider.class)
                                .orderedStream()
                                .toList());
        AuthInfo user = null;
        Refusal refusal = null;
        try {
            user = UserAuthentication.userOf(manager.authenticate(new BearerTokenAuthenticationToken(value)));
        } catch (AuthenticationException failure) {
            refusal = Refusal.of(failure);
        }
        SignedToken jwt =
                value.length() > properties.maxSize().toBytes() ? null : SignedToken.open(value, verifier.issuers());
        return new Report(
                user,
                refusal == null ? null : Explanation.of(refusal),
                jwt,
                new Walk(verifier, refusal).through(value, jwt));
    }

    /** What became of a token. It has either a user or a refusal, and {@code jwt} where it is one. */
    record Report(
            @Nullable AuthInfo user,
            @Nullable Explanation refusal,
            @Nullable SignedToken jwt,
            List<Step> steps) {}

    /** One check. A passed one has a note, a failed one a failure, and one that was not reached has neither. */
    record Step(
            String name, @Nullable String note, @Nullable Explanation failure) {}

    /** One token's way through the checks. */
    private final class Walk {

        private final TokenVerifier verifier;
        private final @Nullable Refusal verdict;
        private final List<Step> steps = new ArrayList<>();
        private @Nullable Issuer issuer;
        private @Nullable VerifiedToken token;
        private boolean stopped;

        Walk(TokenVerifier verifier, @Nullable Refusal verdict) {
            this.verifier = verifier;
            this.verdict = verdict;
        }

        List<Step> through(String value, @Nullable SignedToken jwt) {
            step("Size", () -> {
                verifier.checkLength(value);
                return value.length() + " characters";
            });
            Issuer named = candidate(value, jwt);
            if (named == null && verdict == null) {
                step("Other credentials", () -> "It is an API key, or an AuthenticationProvider of yours accepts it");
                return steps;
            }
            if (named != null && (jwt == null || named.type() == IssuerType.INTROSPECTION)) {
                introspect(named, value);
            } else {
                verify(jwt);
            }
            admit();
            return steps;
        }

        private @Nullable Issuer candidate(String value, @Nullable SignedToken jwt) {
            try {
                return jwt != null
                        ? verifier.issuers().candidate(jwt.iss())
                        : verifier.issuers().introspecting(value);
            } catch (Refusal lookupFailed) {
                // The issuer's own step will show it.
                return null;
            }
        }

        private void introspect(Issuer named, String value) {
            step("Introspection", () -> {
                token = new TokenIntrospector(beans.getBean(TokenProperties.class), times.clock()).verify(named, value);
                return Urls.withoutSecrets(named.iss()) + " says that it is active";
            });
        }

        private void verify(@Nullable SignedToken jwt) {
            step("Format", () -> unless(jwt == null, "A signed JWT"));
            step("Issuer", () -> {
                issuer = verifier.issuerOf(requireNonNull(jwt));
                return Urls.withoutSecrets(issuer.iss()) + " is trusted";
            });
            step("Type and headers", () -> {
                ClaimChecks.checkHeader(requireNonNull(issuer), requireNonNull(jwt));
                return jwt.type() == null ? "No typ" : "typ " + jwt.type();
            });
            step("Signature", () -> {
                verifier.checkSignature(requireNonNull(issuer), requireNonNull(jwt));
                return jwt.header().getAlgorithm() + ", by a key of the issuer";
            });
            step("Purpose", () -> {
                ClaimChecks.checkKind(
                        requireNonNull(issuer), requireNonNull(jwt).claims());
                return "It is made to identify a caller";
            });
            step("User and required claims", () -> {
                token = verifier.withoutSignature(requireNonNull(jwt));
                return "It names " + token.user().username();
            });
        }

        // The validator runs these as one, so each asks the validator's own question and takes the verdict's words.
        private void admit() {
            TokenValidator validator = beans.getBean(TokenValidator.class);
            step(
                    "Expiry",
                    () -> unless(validator.isPast(token().expiresAt()), "Expires " + times.of(token().expiresAt())));
            step(
                    "Start of validity",
                    () -> unless(
                            validator.isAhead(token().validFrom()),
                            token().validFrom() == 0
                                    ? "It names none"
                                    : "Valid from " + times.of(token().validFrom())));
            step(
                    "Audience and client",
                    () -> unless(
                            !token().isForUs(),
                            token().issuer().rules().acceptsAnyRecipient()
                                    ? "Its issuer lists none, so any will do"
                                    : "It is meant for this application"));
            step("Sender", () -> unless(token().isSenderBound(), "It needs no proof of possession"));
            step(
                    "Revocation",
                    () -> unless(
                            beans.getBean(RevocationService.class).checks().covers(token()), "It has not been ended"));
            step("Other validators", () -> unless(true, "None objects"));
        }

        private VerifiedToken token() {
            return requireNonNull(token);
        }

        private String unless(boolean suspect, String note) {
            if (suspect && verdict != null) {
                throw verdict;
            }
            return note;
        }

        private void step(String name, Supplier<String> check) {
            try {
                steps.add(new Step(name, stopped ? null : check.get(), null));
            } catch (Refusal refusal) {
                stopped = true;
                steps.add(new Step(name, null, Explanation.of(refusal)));
            }
        }
    }
}
