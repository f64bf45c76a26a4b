package dev.lanyard.error;

import static java.util.Objects.requireNonNull;

import dev.lanyard.issuer.Issuer;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.support.LogText;
import dev.lanyard.support.Telemetry;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.server.resource.BearerTokenError;
import org.springframework.security.oauth2.server.resource.BearerTokenErrorCodes;

/** A reason to refuse, with what the log may say about it. It has no stack trace: refusing must be cheap. */
public final class Refusal extends OAuth2AuthenticationException {

    private static final long serialVersionUID = 1;
    private static final Map<Reason, BearerTokenError> ERRORS = new EnumMap<>(Reason.class);

    static {
        for (Reason reason : Reason.values()) {
            ERRORS.put(
                    reason,
                    new BearerTokenError(BearerTokenErrorCodes.INVALID_TOKEN, reason.status(), reason.message(), null));
        }
    }

    private final Reason reason;
    private final @Nullable String check;
    private transient @Nullable Object expected;
    private transient @Nullable Object actual;
    private String issuer = Telemetry.NO_ISSUER;
    private boolean keyUnknown;
    private transient Map<String, String> demand = Map.of();

    public Refusal(Reason reason) {
        this(reason, null);
    }

    /** {@code check} is shown to the caller, so it names the check and none of the settings. */
    public Refusal(Reason reason, @Nullable String check) {
        super(requireNonNull(ERRORS.get(reason)), reason.message());
        this.reason = reason;
        this.check = check;
    }

    public static Refusal invalid(String check) {
        return new Refusal(Reason.TOKEN_INVALID, check);
    }

    public static Refusal unavailable(Issuer issuer, ProviderFault fault) {
        return new Refusal(Reason.PROVIDER_UNAVAILABLE)
                .comparing("an answer", fault.getMessage())
                .by(issuer);
    }

    /** For a token that the provider has just made with a key that it does not publish yet. */
    public static Refusal keyNotPublished(Issuer issuer) {
        return unavailable(issuer, new ProviderFault("its key set lacks the key of a token that it just issued"));
    }

    /** Any failed authentication as a refusal. The application's message stays private, so that answers are uniform. */
    public static Refusal of(AuthenticationException failure) {
        return failure instanceof Refusal refusal
                ? refusal
                : new Refusal(Reason.CREDENTIALS_INVALID)
                        .comparing("good credentials", failure.getClass().getSimpleName());
    }

    /** Adds the values for the debug log. Never pass a token or a secret. */
    public Refusal comparing(@Nullable Object expected, @Nullable Object actual) {
        this.expected = expected;
        this.actual = actual;
        return this;
    }

    public Refusal by(Issuer trusted) {
        this.issuer = trusted.iss();
        return this;
    }

    public Refusal withKeyUnknown(boolean unknown) {
        this.keyUnknown = unknown;
        return this;
    }

    /** Adds what a new login must be asked for, as {@code acr_values} and {@code max_age}. */
    public Refusal demanding(Map<String, String> parameters) {
        this.demand = parameters;
        return this;
    }

    public Map<String, String> demand() {
        return demand;
    }

    /** The same findings under another reason. A provider's fault stays one. */
    public Refusal as(Reason other) {
        if (isUnjudged()) {
            return this;
        }
        Refusal copy = new Refusal(other, check != null ? check : reason.message()).comparing(expected, actual);
        copy.issuer = issuer;
        return copy;
    }

    public Reason reason() {
        return reason;
    }

    /** Whether the credentials may be good, but a provider's fault kept us from knowing. */
    public boolean isUnjudged() {
        return reason == Reason.PROVIDER_UNAVAILABLE;
    }

    /** Whether the only finding is that the issuer does not publish the token's key. */
    public boolean isKeyUnknown() {
        return keyUnknown;
    }

    /** The trusted issuer concerned. */
    public String issuer() {
        return issuer;
    }

    /** The check that failed, where the reason alone does not say. */
    public @Nullable String check() {
        return check;
    }

    public @Nullable Object expected() {
        return expected;
    }

    public @Nullable Object actual() {
        return actual;
    }

    /** For the caller. */
    public String detail() {
        return check == null ? reason.message() : reason.message() + " " + check;
    }

    /** For the log. */
    public String diagnosis() {
        return LogText.of(detail())
                + (expected == null ? "" : " Expected " + LogText.of(expected) + ", got " + LogText.of(actual) + ".");
    }

    @Override
    @SuppressWarnings("UnsynchronizedOverridesSynchronized") // It touches no state.
    public Throwable fillInStackTrace() {
        return this;
    }
}
