package dev.lanyard.sample.indieauth;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lanyard.AuthExcepted;
import dev.lanyard.AuthInfo;
import dev.lanyard.LoginRedirect;
import dev.lanyard.Permissions;
import dev.lanyard.TokenSigner;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLEncoder;
import java.util.List;
import java.util.Map;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.stereotype.Controller;
import org.springframework.ui.Model;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.servlet.support.ServletUriComponentsBuilder;

/** The authorization endpoint, where a user approves an app. Lanyard's origin check keeps other sites from posting its form. */
@Controller
class ApprovalPage {
    private final TokenSigner signer;
    private final Permissions permissions;

    ApprovalPage(TokenSigner signer, Permissions permissions) {
        this.signer = signer;
        this.permissions = permissions;
    }

    @LoginRedirect
    @GetMapping("/indieauth")
    String ask(AuthInfo user, @RequestParam Map<String, String> request, Model model) {
        Approval approval = check(user, request);
        model.addAttribute("me", user)
                .addAttribute("client", approval.clientId())
                .addAttribute("scopes", approval.scopes());
        return "indieauth";
    }

    /** The form posts to the page's own URL, so the request is checked again. */
    @PostMapping("/indieauth")
    String decide(
            AuthInfo user,
            @RequestParam Map<String, String> request,
            @RequestParam List<String> decision,
            Model model) {
        Approval approval = check(user, request);
        String redirectUri = required(request, "redirect_uri");
        String outcome = "error=access_denied";
        // Nothing but the button's: an app could have put a decision of its own in the URL.
        if (decision.equals(List.of("approve"))) {
            Map<String, Object> claims = approval.claims();
            claims.put("redirect_uri", redirectUri);
            claims.put("code_challenge", required(request, "code_challenge"));
            outcome = "code=" + signer.sign(TokenEndpoint.CODE, approval.subject(), claims);
        }
        // A page, not a redirect: the content security policy lets a form lead only to this site.
        model.addAttribute(
                "destination",
                redirectUri + (redirectUri.contains("?") ? "&" : "?") + outcome + "&state="
                        + URLEncoder.encode(required(request, "state"), UTF_8));
        return "indieauth-return";
    }

    /** An app looks here for the server that may speak for a user's URL. */
    @AuthExcepted
    @GetMapping("/indieauth/people/*")
    ResponseEntity<String> profile() {
        return ResponseEntity.ok()
                .header(
                        HttpHeaders.LINK,
                        "<" + url("") + ">; rel=\"authorization_endpoint\"",
                        "<" + url("/token") + ">; rel=\"token_endpoint\"")
                .contentType(MediaType.TEXT_PLAIN)
                .body("A user of the Lanyard blog");
    }

    private Approval check(AuthInfo user, Map<String, String> request) {
        if (Approval.isIn(user)) {
            throw new AccessDeniedException("An app cannot approve an app");
        }
        // Apps are not registered. An app's id is its URL, and a code goes nowhere but to that site.
        if (!siteOf(request, "client_id").equalsIgnoreCase(siteOf(request, "redirect_uri"))) {
            throw invalid("redirect_uri must have the scheme, host and port of client_id.");
        } else if (!required(request, "response_type").equals("code")) {
            throw invalid("response_type must be code.");
        } else if (!required(request, "code_challenge_method").equals("S256")
                || !required(request, "code_challenge").matches("[\\w-]{43}")) {
            throw invalid("code_challenge must be made with S256.");
        }
        required(request, "state");
        List<String> scopes = Approval.scopesIn(request.get("scope")).stream()
                .filter(scope -> mayGrant(user, scope))
                .toList();
        if (scopes.isEmpty()) {
            throw invalid("scope must have create or comment, and the user must be allowed to do that.");
        }
        return new Approval(user, url("/people/" + Approval.idOf(user)), required(request, "client_id"), scopes);
    }

    private boolean mayGrant(AuthInfo user, String scope) {
        String permission = Approval.PERMISSIONS.get(scope);
        return permission != null && permissions.has(user, permission);
    }

    private static String siteOf(Map<String, String> request, String name) {
        String problem = name + " must be an http(s) URL without credentials or a fragment.";
        try {
            URI url = new URI(required(request, name));
            if (url.getHost() == null
                    || !String.valueOf(url.getScheme()).matches("https?")
                    || url.getUserInfo() != null
                    || url.getFragment() != null) {
                throw invalid(problem);
            }
            return url.getScheme() + "://" + url.getRawAuthority();
        } catch (URISyntaxException e) {
            throw invalid(problem);
        }
    }

    private static String required(Map<String, String> request, String name) {
        String value = request.getOrDefault(name, "");
        if (value.isEmpty()) {
            throw invalid(name + " is missing.");
        }
        return value;
    }

    private static ResponseStatusException invalid(String problem) {
        return new ResponseStatusException(HttpStatus.BAD_REQUEST, problem);
    }

    private static String url(String path) {
        return ServletUriComponentsBuilder.fromCurrentContextPath()
                .path("/indieauth" + path)
                .toUriString();
    }
}
