package dev.lanyard.refusal;

import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.request.TokenHeader;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.List;
import org.springframework.http.HttpHeaders;

/** Writes the WWW-Authenticate headers of a refusal (RFC 6750, RFC 9449, RFC 9470, RFC 9728). */
final class ChallengeWriter {

    static final List<String> DPOP_ALGORITHMS =
            List.of("RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512");

    private final ResourceUrls urls;
    private final boolean dpop;

    ChallengeWriter(ResourceUrls urls, boolean dpop) {
        this.urls = urls;
        this.dpop = dpop;
    }

    void write(Refusal refusal, HttpServletRequest request, HttpServletResponse response) {
        Reason reason = refusal.reason();
        String code = switch (reason) {
            case TOKEN_MISSING, CREDENTIALS_NOT_READ, SECOND_CREDENTIAL_MISSING -> null;
            case PROOF_INVALID -> "invalid_dpop_proof";
            case INSUFFICIENT_USER_AUTHENTICATION -> reason.code();
            default -> "invalid_token";
        };
        StringBuilder error = new StringBuilder(
                code == null ? "" : "error=\"" + code + "\", error_description=\"" + reason.message() + "\", ");
        refusal.demand()
                .forEach((name, value) ->
                        error.append(name).append("=\"").append(value).append("\", "));
        write(error.toString(), request, response);
    }

    private void write(String error, HttpServletRequest request, HttpServletResponse response) {
        boolean usedDpop = dpop && TokenHeader.DPOP.isPresent(request);
        response.addHeader(HttpHeaders.WWW_AUTHENTICATE, "Bearer " + (usedDpop ? "" : error) + metadata(request));
        if (dpop) {
            response.addHeader(
                    HttpHeaders.WWW_AUTHENTICATE,
                    "DPoP " + (usedDpop ? error : "") + "algs=\"" + String.join(" ", DPOP_ALGORITHMS) + "\"");
        }
    }

    void writeInsufficientScope(List<String> scopes, HttpServletRequest request, HttpServletResponse response) {
        write("error=\"insufficient_scope\", scope=\"" + String.join(" ", scopes) + "\", ", request, response);
    }

    private String metadata(HttpServletRequest request) {
        try {
            return "resource_metadata=\"" + urls.documentFor(request) + "\"";
        } catch (Refusal unreadableHost) {
            return "realm=\"api\"";
        }
    }
}
