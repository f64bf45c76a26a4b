package dev.lanyard.authentication;

import dev.lanyard.AuthInfo;
import dev.lanyard.apikey.ApiKeys;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.IssuerType;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.support.Json;
import dev.lanyard.token.EncryptedToken;
import dev.lanyard.token.SignedToken;
import dev.lanyard.token.TokenIntrospector;
import dev.lanyard.token.TokenVerifier;
import dev.lanyard.token.VerifiedToken;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.security.authentication.AuthenticationManager;
import org.springframework.security.authentication.AuthenticationProvider;
import org.springframework.security.authentication.ProviderNotFoundException;
import org.springframework.security.core.Authentication;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.jwt.DPoPProofContext;
import org.springframework.security.oauth2.jwt.JwtDecoderFactory;
import org.springframework.security.oauth2.server.resource.authentication.BearerTokenAuthenticationToken;
import org.springframework.security.oauth2.server.resource.authentication.DPoPAuthenticationProvider;
import org.springframework.security.oauth2.server.resource.authentication.DPoPAuthenticationToken;

/** Judges a token from a header: an API key, a JWT of a trusted issuer, or one issuer's opaque token. */
final class BearerTokenAuthenticationManager implements AuthenticationManager {

    private final TrustedIssuers issuers;
    private final ApiKeys apiKeys;
    private final TokenVerifier verifier;
    private final TokenIntrospector introspector;
    private final TokenValidator admission;
    private final AuthenticationFactory authentications;
    private final List<AuthenticationProvider> applicationProviders;
    private final DPoPAuthenticationProvider proofs;

    /** The application's providers get the tokens that belong to none of ours. */
    BearerTokenAuthenticationManager(
            ApiKeys apiKeys,
            TokenVerifier verifier,
            TokenIntrospector introspector,
            TokenValidator admission,
            AuthenticationFactory authentications,
            List<AuthenticationProvider> applicationProviders,
            JwtDecoderFactory<DPoPProofContext> proofDecoders) {
        this.issuers = verifier.issuers();
        this.apiKeys = apiKeys;
        this.verifier = verifier;
        this.introspector = introspector;
        this.admission = admission;
        this.authentications = authentications;
        this.applicationProviders = applicationProviders.stream()
                .filter(provider -> provider.supports(BearerTokenAuthenticationToken.class))
                .toList();
        this.proofs =
                new DPoPAuthenticationProvider(request -> authenticate((BearerTokenAuthenticationToken) request, true));
        this.proofs.setDPoPProofVerifierFactory(proofDecoders);
    }

    @Override
    public Authentication authenticate(Authentication request) {
        if (request instanceof BearerTokenAuthenticationToken bearer) {
            return authenticate(bearer, false);
        }
        try {
            if (request instanceof DPoPAuthenticationToken) {
                return proofs.authenticate(request);
            }
        } catch (Refusal refusal) {
            throw refusal;
        } catch (OAuth2AuthenticationException e) {
            throw new Refusal(Reason.PROOF_INVALID)
                    .comparing(
                            "a fresh proof for this request and token",
                            NestedExceptionUtils.getMostSpecificCause(e).getMessage());
        }
        throw new ProviderNotFoundException(
                "Lanyard does not authenticate a " + request.getClass().getName());
    }

    private Authentication authenticate(BearerTokenAuthenticationToken request, boolean proving) {
        String value = request.getToken();
        verifier.checkLength(value);
        AuthInfo keyHolder = apiKeys.find(value);
        if (keyHolder != null) {
            return authentications.of(keyHolder, ApiKeys.ISS);
        }
        VerifiedToken token = verifier.remembered(value);
        if (token == null) {
            SignedToken jwt = SignedToken.open(value, issuers);
            Issuer issuer = jwt != null ? issuers.candidate(jwt.iss()) : issuers.introspecting(value);
            if (issuer == null) {
                return askApplication(request, jwt);
            }
            token = jwt == null || issuer.type() == IssuerType.INTROSPECTION
                    ? introspector.verify(issuer, value)
                    : verify(jwt, issuer);
        }
        admission.admitBearer(token, proving);
        return authentications.of(token);
    }

    private VerifiedToken verify(SignedToken jwt, Issuer issuer) {
        try {
            return verifier.verify(jwt);
        } catch (Refusal refusal) {
            // An expired token needs no provider to judge it, and may well have outlived its key.
            boolean moot = refusal.isUnjudged() || refusal.isKeyUnknown();
            throw moot && admission.isPast(Json.millis(jwt.claims(), "exp", Long.MAX_VALUE))
                    ? new Refusal(Reason.TOKEN_EXPIRED).by(issuer)
                    : refusal;
        }
    }

    private Authentication askApplication(BearerTokenAuthenticationToken request, @Nullable SignedToken jwt) {
        for (AuthenticationProvider provider : applicationProviders) {
            Authentication result = provider.authenticate(request);
            if (UserAuthentication.isUser(result)) {
                return result;
            }
        }
        throw jwt != null
                ? verifier.untrusted(jwt.iss())
                : EncryptedToken.refusal(
                        request.getToken(), issuers, "It is neither a signed JWT nor a known API key.");
    }
}
