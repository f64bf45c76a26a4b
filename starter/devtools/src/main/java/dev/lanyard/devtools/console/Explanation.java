package dev.lanyard.devtools.console;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.methodsecurity.MethodRuleAuthorizationManager;
import dev.lanyard.support.LogText;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.security.authorization.AuthorityAuthorizationDecision;
import org.springframework.security.authorization.ExpressionAuthorizationDecision;

/**
 * A refusal in words, with what to do about it.
 *
 * @param finding the check that failed
 */
record Explanation(
        Reason reason,
        String finding,
        @Nullable String expected,
        @Nullable String actual,
        String fix) {

    private static final Pattern JWT = Pattern.compile("eyJ[\\w=.-]{8,}+");

    /** For an invalid token, by a word in the check that failed. */
    private static final List<Map.Entry<String, String>> TOKEN_FIXES = List.of(
            Map.entry(
                    "audience",
                    "Ask the provider for a token for this API, or add the token's audience to JWT_TRUSTED_AUDIENCES."),
            Map.entry(
                    "another client",
                    "Add the client to JWT_TRUSTED_CLIENTIDS, or get the token with a client that is listed."),
            Map.entry(
                    "Graph",
                    "Ask for a scope of your own API, such as api://your-app/.default, and not one of Graph's."),
            Map.entry(
                    "signature",
                    "The token was changed, or was signed with another key. Get a new one, and check the issuer's url, secret or publicKey."),
            Map.entry(
                    "algorithm",
                    "Have the provider sign with an allowed algorithm, or add this one to the issuer's algorithms."),
            Map.entry("purpose", "Send the access token. Refresh tokens and logout tokens never identify a caller."),
            Map.entry(
                    "not valid yet",
                    "Set this machine's clock or the provider's right, or raise lanyard.token.clock-skew."),
            Map.entry("no expiry", "Have the issuer add exp, or set its requireExpiry to false."),
            Map.entry("no user", "Set the issuer's usernameClaim to a claim that the token has."),
            Map.entry(
                    "required", "Have the provider add it, or change the issuer's requiredClaims or requiredHeaders."),
            Map.entry("tenant", "Add the tenant to the issuer's tenants."),
            Map.entry("sender", "Send it as \"Authorization: DPoP\" with a proof, and set lanyard.token.dpop=true."),
            Map.entry("too large", "Have the provider put fewer claims in it, or raise lanyard.token.max-size."),
            Map.entry("application", "Look at your OAuth2TokenValidator and TokenRevocation beans."),
            Map.entry(
                    "cookie",
                    "Log in again. Another application on localhost may have written cookies of the same name."),
            Map.entry(
                    "JWT",
                    "Send the whole access token, without quotes. An opaque token needs an issuer with introspection."));

    static Explanation of(Refusal refusal) {
        String check = refusal.check();
        String fix = TOKEN_FIXES.stream()
                .filter(entry ->
                        refusal.reason() == Reason.TOKEN_INVALID && check != null && check.contains(entry.getKey()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElseGet(() -> fixOf(refusal.reason()));
        String needed = neededBy(refusal.actual());
        if (needed != null) {
            return new Explanation(
                    refusal.reason(), refusal.detail(), shown(needed), "a user who does not meet that", fix);
        }
        boolean compared = refusal.expected() != null;
        return new Explanation(
                refusal.reason(),
                shown(refusal.reason() == Reason.TOKEN_INVALID && check != null ? check : refusal.detail()),
                compared ? shown(refusal.expected()) : null,
                compared ? shown(requireNonNullElse(refusal.actual(), "nothing")) : null,
                fix);
    }

    /** The rule behind a decision of method security or of a filter chain, where the decision names it. */
    private static @Nullable String neededBy(@Nullable Object decision) {
        if (decision instanceof MethodRuleAuthorizationManager.Missing missing) {
            return missing.needed();
        } else if (decision instanceof ExpressionAuthorizationDecision rule) {
            return rule.getExpression().getExpressionString();
        }
        return decision instanceof AuthorityAuthorizationDecision rule ? "one of " + rule.getAuthorities() : null;
    }

    /** Outside text, cut short and without any JWT that somebody has put in it. */
    static String shown(@Nullable Object value) {
        return LogText.of(JWT.matcher(String.valueOf(value)).replaceAll("(a token)"));
    }

    private static String fixOf(Reason reason) {
        return switch (reason) {
            case TOKEN_MISSING ->
                "Log in or send a bearer token, or open the route with @AuthOptional or @AuthExcepted. A wrong path gets this too.";
            case TOKEN_EXPIRED -> "Get a new token. If it is new, compare this machine's clock with the provider's.";
            case TOKEN_INVALID -> "Paste the token into the token checker to see every check.";
            case TOKEN_REVOKED -> "Log in again, or get a new token. A logout or your own code has ended this one.";
            case ISSUER_UNTRUSTED ->
                "Make an issuer's iss exactly the token's. The development provider is new at every start, so get a new token or log in again.";
            case SESSION_EXPIRED ->
                "Log in again. If sessions end too soon, look at lanyard.session and the provider's refresh token lifetime.";
            case SESSION_TOO_LARGE ->
                "Have the provider put fewer claims in its tokens, or raise server.max-http-request-header-size.";
            case PROOF_INVALID -> "Send a new DPoP proof for this method, URL and token.";
            case CREDENTIALS_INVALID ->
                "Look at your Authenticator or AuthenticationProvider, which threw an exception.";
            case CREDENTIALS_NOT_READ ->
                "Make the route optional instead of excepted, or add Lanyard to the filter chain that serves it.";
            case SECOND_CREDENTIAL_MISSING ->
                "Send the header that lanyard.second-credentials names, or call through the gateway that adds it.";
            case SECOND_CREDENTIAL_INVALID -> "Compare the token with its issuers under lanyard.second-credentials.";
            case INSUFFICIENT_USER_AUTHENTICATION ->
                "Log in again with the acr_values or max_age that the route's @StepUp asks for.";
            case ACCESS_DENIED ->
                "Give the user a role that the route needs or that grants its permission. See lanyard.roles and the issuer's rolesClaims.";
            case ORIGIN_FORBIDDEN -> "Add the origin to VALID_ORIGINS. If it is your own, set PUBLIC_URL.";
            case RETURN_URL_FORBIDDEN -> "Return to a local path, or add the origin to VALID_ORIGINS.";
            case RATE_LIMITED -> "Wait for Retry-After, or raise the route's @RateLimit or lanyard.rate-limit.";
            case PROVIDER_UNAVAILABLE ->
                "Check that the provider runs, and that this machine can reach it. The Issuers page has its state.";
            case REQUEST_INVALID -> "Correct the parameter or header that is named above.";
            case ISSUER_UNKNOWN -> "Name an issuer that has a login client, or leave the issuer parameter out.";
            case LOGIN_EXPIRED ->
                "Start the login again, and stay on one host name: localhost and 127.0.0.1 have different cookies.";
            case LOGIN_DENIED -> "Check at the provider that this user and these scopes are allowed for your client.";
            case LOGIN_REFUSED -> "Look at your LoginHook, which refused the user.";
            case STEP_UP_FAILED ->
                "Set the provider up for the acr that @StepUp names, and have it send acr and auth_time.";
            case LOGIN_FAILED -> "Check the client's id and secret, and the redirect URI on the Issuers page.";
            case LOGOUT_TOKEN_INVALID ->
                "Check that the provider sends logout tokens for this client, and each only once.";
        };
    }
}
