package dev.lanyard.credential;

import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.origin.BaseUrls;
import dev.lanyard.request.CredentialSource;
import dev.lanyard.request.TokenHeader;
import dev.lanyard.servlet.CookieHeaders;
import dev.lanyard.token.TokenProperties;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.security.authentication.AuthenticationManagerResolver;
import org.springframework.security.core.Authentication;
import org.springframework.security.oauth2.server.resource.authentication.BearerTokenAuthenticationToken;
import org.springframework.security.oauth2.server.resource.authentication.DPoPAuthenticationToken;

/** Tokens in headers: {@code Authorization: Bearer} by default, and DPoP when that is on. */
public final class HeaderCredentialSource implements CredentialSource {

    private final List<TokenHeader> headers;
    private final boolean dpop;
    private final AuthenticationManagerResolver<HttpServletRequest> managers;
    private final BaseUrls urls;

    public HeaderCredentialSource(
            TokenProperties properties, AuthenticationManagerResolver<HttpServletRequest> managers, BaseUrls urls) {
        this.headers = TokenHeader.allOf(properties);
        this.dpop = properties.dpop();
        this.managers = managers;
        this.urls = urls;
    }

    public List<TokenHeader> headers() {
        return headers;
    }

    @Override
    public String name() {
        return "header";
    }

    @Override
    public boolean yieldsToLogin() {
        return false;
    }

    public boolean isPresent(HttpServletRequest request) {
        return headers.stream().anyMatch(header -> header.isPresent(request))
                || (dpop && TokenHeader.DPOP.isPresent(request));
    }

    @Override
    public @Nullable Authentication authenticate(HttpServletRequest request, HttpServletResponse response) {
        Authentication credentials = read(request);
        return credentials == null ? null : managers.resolve(request).authenticate(credentials);
    }

    private @Nullable Authentication read(HttpServletRequest request) {
        String bound = dpop ? TokenHeader.DPOP.read(request) : null;
        if (bound != null) {
            List<String> proofs = Collections.list(request.getHeaders("DPoP"));
            if (proofs.size() != 1 || proofs.get(0).isBlank()) {
                throw new Refusal(Reason.PROOF_INVALID).comparing("one DPoP header", proofs.size());
            }
            return new DPoPAuthenticationToken(bound, proofs.get(0), request.getMethod(), urls.requestUrl(request));
        }
        for (TokenHeader header : headers) {
            // A proxy may fill any other header from its own cookie.
            boolean ambient =
                    !header.header().equalsIgnoreCase(HttpHeaders.AUTHORIZATION) && CookieHeaders.areVoid(request);
            String token = ambient ? null : header.read(request);
            if (token != null) {
                return new BearerTokenAuthenticationToken(token);
            }
        }
        return null;
    }
}
