package dev.lanyard.outbound;

import dev.lanyard.ServiceTokenException;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.provider.ProviderResponse;
import dev.lanyard.support.Json;
import dev.lanyard.support.LogText;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Why there is no token. Several calls may share one, so it has no stack trace. */
final class TokenFailure extends RuntimeException {
    private static final long serialVersionUID = 1;
    private static final Set<String> OUTAGES = Set.of("server_error", "temporarily_unavailable", "slow_down");
    private static final Pattern TOKEN_LIKE = Pattern.compile("[\\w.~+/=%-]{20,}");
    private static final Pattern ENTRA_CODE = Pattern.compile("AADSTS[0-9]+");

    private final @Nullable String error;
    private final @Nullable String claims;
    private final boolean outage;

    TokenFailure(String cause) {
        this(cause, null, null, false);
    }

    TokenFailure(ProviderFault fault) {
        this(fault.getMessage() + ".", fault.error(), null, true);
    }

    private TokenFailure(String cause, @Nullable String error, @Nullable String claims, boolean outage) {
        super(cause, null, false, false);
        this.error = error;
        this.claims = claims;
        this.outage = outage;
    }

    /** For an answer with an OAuth error code. */
    static TokenFailure of(ProviderResponse answer, String error, @Nullable CallerToken caller) {
        Map<String, Object> json = Json.parse(answer.body());
        String description = json == null ? null : Json.text(json, "error_description");
        String shown = description == null ? "" : withoutSecrets(description, error, caller);
        return new TokenFailure(
                answer.fault().getMessage() + (shown.isEmpty() ? "." : ": " + shown),
                error,
                json == null ? null : Json.text(json, "claims"),
                OUTAGES.contains(error));
    }

    /** The description is often the only clue to a wrong setting, but a provider may quote what it was sent. */
    private static String withoutSecrets(String description, String error, @Nullable CallerToken caller) {
        if (error.equals("invalid_client")) {
            Matcher code = ENTRA_CODE.matcher(description);
            return code.lookingAt() ? code.group() : "";
        }
        String text = caller == null ? description : description.replace(caller.value(), "***");
        return LogText.of(TOKEN_LIKE
                .matcher(text.lines().findFirst().orElse(""))
                .replaceAll(word -> word.group().matches("[a-z_.-]+") ? word.group() : "***"));
    }

    /** Whether the provider gave no verdict, so that an earlier token is as good as it was. */
    boolean isOutage() {
        return outage;
    }

    /** How much text it holds. */
    int length() {
        return String.valueOf(getMessage()).length() + (claims == null ? 0 : claims.length());
    }

    ServiceTokenException forClient(String name) {
        return new ServiceTokenException("The client \"" + name + "\" has no token: " + getMessage(), error, claims);
    }
}
