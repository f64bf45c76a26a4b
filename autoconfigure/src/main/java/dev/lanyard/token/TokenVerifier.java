package dev.lanyard.token;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.nimbusds.jose.JWSHeader;
import dev.lanyard.AuthInfo;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.key.VerificationKey;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.support.Json;
import dev.lanyard.support.Telemetry;
import dev.lanyard.support.TokenKey;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Establishes that a trusted issuer made a JWT, and remembers that while the issuer is unchanged and publishes the key. */
public final class TokenVerifier {

    private static final Duration LONGEST_STAY = Duration.ofHours(1);

    private final TrustedIssuers issuers;
    private final long maxLength;
    private final Telemetry telemetry;
    private final Cache<TokenKey, VerifiedToken> verified;

    public TokenVerifier(TrustedIssuers issuers, TokenProperties properties, Telemetry telemetry) {
        this.issuers = issuers;
        this.maxLength = properties.maxSize().toBytes();
        this.telemetry = telemetry;
        this.verified = Caffeine.newBuilder()
                .maximumWeight(properties.cacheSize().toBytes())
                .weigher((TokenKey key, VerifiedToken token) -> token.weight())
                .expireAfterWrite(LONGEST_STAY)
                // On the caller's thread, so that eviction never falls behind a flood of new tokens.
                .executor(Runnable::run)
                .build();
    }

    public TrustedIssuers issuers() {
        return issuers;
    }

    /** Verifies a token that must be a JWT. */
    public VerifiedToken verify(String value) {
        VerifiedToken known = remembered(value);
        return known != null ? known : verify(parse(value));
    }

    public SignedToken parse(String value) {
        checkLength(value);
        SignedToken token = SignedToken.open(value, issuers);
        if (token == null) {
            throw EncryptedToken.refusal(value, issuers, "It is not a signed JWT.");
        }
        return token;
    }

    /** The signed JWT inside an encrypted token, unverified. Any other token stays as it is. */
    public @Nullable String decrypted(@Nullable String token) {
        SignedToken signed = token == null ? null : SignedToken.open(token, issuers);
        return signed == null ? token : signed.value();
    }

    public void checkLength(String value) {
        if (value.length() > maxLength) {
            throw Refusal.invalid("It is too large.").comparing("at most " + maxLength + " bytes", value.length());
        }
    }

    @Nullable
    public VerifiedToken remembered(String value) {
        VerifiedToken token = verified.getIfPresent(new TokenKey(value));
        try {
            if (token != null
                    && !(issuers.isCurrent(token.issuer())
                            && token.issuer().stillTrusts(requireNonNull(token.key())))) {
                verified.invalidate(new TokenKey(value));
                token = null;
            }
        } catch (ProviderFault fault) {
            throw Refusal.unavailable(requireNonNull(token).issuer(), fault);
        }
        telemetry.tokenCache(token != null);
        return token;
    }

    public VerifiedToken verify(SignedToken token) {
        Issuer issuer = issuerOf(token);
        // First, so that a token for somebody else causes no fetch of its key.
        ClaimChecks.checkHeader(issuer, token);
        VerifiedToken result = accept(issuer, token, checkSignature(issuer, token));
        verified.put(new TokenKey(token.sent()), result);
        return result;
    }

    /** Runs every check but the signature's. For a token that something else vouches for, or that grants nothing. */
    public VerifiedToken withoutSignature(SignedToken token) {
        Issuer issuer = issuerOf(token);
        ClaimChecks.checkHeader(issuer, token);
        return accept(issuer, token, null);
    }

    /** Runs every check but the signature's, on these claims in place of the token's own. */
    public static void checkWithClaims(Issuer issuer, SignedToken token, Map<String, Object> claims) {
        ClaimChecks.checkHeader(issuer, token);
        checkClaims(issuer, claims);
    }

    /** Whether a token was refused only because its issuer's settings do not admit that user. */
    public static boolean refusesTheUser(Refusal refusal) {
        return ClaimChecks.isAboutTheUser(refusal);
    }

    /** Skips the signature and the required claims, and names the user by {@code sub}. Never enough to admit anybody. */
    public VerifiedToken withoutClaimRules(SignedToken token) {
        Issuer issuer = issuerOf(token);
        ClaimChecks.checkHeader(issuer, token);
        ClaimChecks.checkKind(issuer, token.claims());
        String subject = Json.text(token.claims(), "sub");
        if (subject == null || subject.isBlank()) {
            throw Refusal.invalid("It names no user.").by(issuer);
        }
        AuthInfo user = AuthInfo.builder(UserMapper.sourceOf(issuer, token.claims()), subject)
                .claims(token.claims())
                .token(token.sent())
                .build();
        return new VerifiedToken(issuer, null, user, token.value(), false);
    }

    private static void checkClaims(Issuer issuer, Map<String, Object> claims) {
        try {
            ClaimChecks.checkJwt(issuer, claims);
        } catch (Refusal refusal) {
            throw refusal.by(issuer);
        }
    }

    /** The caller has checked the header. */
    private static VerifiedToken accept(Issuer issuer, SignedToken token, @Nullable VerificationKey key) {
        checkClaims(issuer, token.claims());
        return new VerifiedToken(
                issuer, key, UserMapper.toUser(issuer, token.claims(), token.sent()), token.value(), false);
    }

    /** The trusted issuer that a token names. */
    public Issuer issuerOf(SignedToken token) {
        String iss = token.iss();
        Issuer issuer = issuers.candidate(iss);
        if (issuer == null) {
            throw untrusted(iss);
        } else if (iss == null) {
            // Only an issuer that answers to any name is a candidate for none.
            return issuer;
        }
        try {
            if (issuer.answersTo(iss)) {
                ClaimChecks.checkTenant(issuer, iss, token.claims());
                return issuer;
            }
        } catch (ProviderFault fault) {
            throw Refusal.unavailable(issuer, fault);
        } catch (Refusal refusal) {
            throw refusal.by(issuer);
        }
        throw untrusted(iss);
    }

    public Refusal untrusted(@Nullable String iss) {
        return new Refusal(Reason.ISSUER_UNTRUSTED).comparing(issuers, iss);
    }

    /** Returns the issuer's key that signed the token. Keys that the token itself names are never looked at. */
    public VerificationKey checkSignature(Issuer issuer, SignedToken token) {
        JWSHeader header = token.header();
        Set<String> algorithms = issuer.rules().algorithms();
        if (!algorithms.isEmpty() && !algorithms.contains(header.getAlgorithm().getName())) {
            throw Refusal.invalid("Its algorithm is not allowed.")
                    .comparing(algorithms, header.getAlgorithm())
                    .by(issuer);
        }
        if (header.getCriticalParams() != null || !header.isBase64URLEncodePayload()) {
            throw Refusal.invalid("It needs a JOSE extension.")
                    .comparing("no crit header", header.getCriticalParams())
                    .by(issuer);
        }
        Issuer.Signer signer;
        try {
            signer = issuer.findSigner(header, token.signedPart(), token.signature());
        } catch (ProviderFault fault) {
            throw Refusal.unavailable(issuer, fault);
        }
        VerificationKey key = signer.key();
        if (key == null || (issuer.hasTenants() && !key.signsFor(requireNonNull(Json.text(token.claims(), "tid"))))) {
            boolean graph = header.getCustomParam("nonce") != null;
            throw Refusal.invalid(
                            graph
                                    ? "It looks like a Microsoft Graph token, which only Graph can verify."
                                    : "No key of its issuer made its signature.")
                    .comparing("a current key", "kid " + header.getKeyID() + " with " + header.getAlgorithm())
                    .withKeyUnknown(!signer.keyIsKnown())
                    .by(issuer);
        }
        return key;
    }
}
