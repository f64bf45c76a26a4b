package dev.lanyard.token;

import dev.lanyard.provider.ProviderDialect;
import dev.lanyard.support.Hashes;
import dev.lanyard.support.Json;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** When a token was issued. Our own tokens have the millisecond in their jti, since iat cannot say which side of a cutoff they are on. */
public final class IssueTime {

    /** The claim that marks a token of our own signer, and names its kind. */
    public static final String KIND_CLAIM = "token_kind";

    private static final Pattern TIMED_ID = Pattern.compile("([0-9]{1,15})\\.[\\w-]{43}");

    private static final long ENTRA_BACKDATING = Duration.ofMinutes(5).toMillis();
    private static final long CLOCK_DIFFERENCE = Duration.ofSeconds(30).toMillis();

    private IssueTime() {}

    /**
     * The same for a verified token, undoing the five minutes by which Entra ID backdates {@code iat} and {@code nbf}.
     * A time that is too late would let a token outlive a cutoff, so one that does not fit that pattern keeps its {@code iat}.
     */
    public static long of(Map<String, Object> claims, Clock clock) {
        long stated = of(claims);
        boolean backdated = stated > 0
                && Json.millis(claims, "nbf", stated) == stated
                && ProviderDialect.isEntra(String.valueOf(claims.get("iss")))
                && stated + ENTRA_BACKDATING <= clock.millis() + CLOCK_DIFFERENCE;
        return backdated ? Math.min(stated + ENTRA_BACKDATING, clock.millis()) : stated;
    }

    public static String newTokenId(long millis) {
        return millis + "." + Hashes.random();
    }

    /** Epoch milliseconds; zero without {@code iat}. */
    public static long of(Map<String, Object> claims) {
        Matcher id = claims.containsKey(KIND_CLAIM) ? TIMED_ID.matcher(String.valueOf(claims.get("jti"))) : null;
        return id != null && id.matches() ? Long.parseLong(id.group(1)) : Json.millis(claims, "iat", 0);
    }
}
