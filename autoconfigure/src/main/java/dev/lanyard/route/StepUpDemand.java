package dev.lanyard.route;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.lanyard.StepUp;
import dev.lanyard.authentication.TokenValidator;
import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.Json;
import dev.lanyard.token.Claims;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.security.authorization.AuthorizationResult;
import org.springframework.security.core.Authentication;
import org.springframework.util.Assert;
import org.springframework.util.StringUtils;

/**
 * What a {@link StepUp} annotation asks of a login.
 *
 * @param acr the values that will do; empty for any
 * @param maxAge in seconds; null for any
 */
public record StepUpDemand(List<String> acr, @Nullable Long maxAge) {

    public static final String ACR_VALUES = "acr_values";
    public static final String MAX_AGE = "max_age";

    // They travel in a quoted header parameter, and in a list with spaces.
    private static final Pattern ACR = Pattern.compile("[!#-\\[\\]-~]{1,200}");

    /** All annotations on a method and its class together; for a whole object, those of its entry methods too. Null without any. */
    static @Nullable StepUpDemand of(HandlerTarget target) {
        List<HandlerTarget> entries = target.method() == null ? target.entryMethods() : List.of();
        return Stream.concat(Stream.of(target), entries.stream())
                .flatMap(each -> each.elements().stream())
                .flatMap(element ->
                        MergedAnnotations.from(element, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY).stream(
                                StepUp.class))
                .map(annotation -> read(annotation.synthesize(), target))
                .reduce((one, other) -> one.and(other, target))
                .orElse(null);
    }

    private static StepUpDemand read(StepUp annotation, HandlerTarget target) {
        try {
            Long maxAge = annotation.maxAge().isEmpty()
                    ? null
                    : DurationStyle.detectAndParse(annotation.maxAge(), ChronoUnit.SECONDS)
                            .toSeconds();
            Assert.isTrue(maxAge == null ? annotation.acr().length > 0 : maxAge >= 0, "demands nothing");
            Assert.isTrue(Stream.of(annotation.acr()).allMatch(ACR.asMatchPredicate()), "not an acr");
            return new StepUpDemand(List.of(annotation.acr()), maxAge);
        } catch (IllegalArgumentException e) {
            throw new InvalidSetting(
                    "@StepUp on " + target,
                    "it needs acr values without spaces or quotes, a maxAge, or both.",
                    "Write @StepUp(acr = \"gold\") or @StepUp(maxAge = \"5m\").");
        }
    }

    private StepUpDemand and(StepUpDemand other, HandlerTarget target) {
        List<String> both = acr.isEmpty()
                ? other.acr
                : acr.stream()
                        .filter(value -> other.acr.isEmpty() || other.acr.contains(value))
                        .toList();
        if (both.isEmpty() && !acr.isEmpty()) {
            throw new InvalidSetting(
                    "@StepUp on " + target,
                    "no acr is in both " + acr + " and " + other.acr + ", so nobody could pass.",
                    "Add the stronger value to the weaker list.");
        }
        return new StepUpDemand(
                both,
                Stream.of(maxAge, other.maxAge)
                        .filter(Objects::nonNull)
                        .min(Long::compare)
                        .orElse(null));
    }

    /** Reads the parameters that {@link #parameters} writes; null without either. */
    public static @Nullable StepUpDemand parse(@Nullable String acrValues, @Nullable String maxAge) {
        List<String> acr = List.of(StringUtils.tokenizeToStringArray(acrValues, " "));
        boolean aged = StringUtils.hasLength(maxAge);
        if (!acr.stream().allMatch(ACR.asMatchPredicate())
                || (aged && !requireNonNull(maxAge).matches("[0-9]{1,10}"))) {
            throw new Refusal(Reason.REQUEST_INVALID, "Its acr_values or max_age cannot be read.");
        }
        return acr.isEmpty() && !aged
                ? null
                : new StepUpDemand(acr, aged ? Long.valueOf(requireNonNull(maxAge)) : null);
    }

    /** As an authorization request and RFC 9470's challenge both name them. */
    public Map<String, String> parameters() {
        Map<String, String> parameters = new LinkedHashMap<>();
        if (!acr.isEmpty()) {
            parameters.put(ACR_VALUES, String.join(" ", acr));
        }
        if (maxAge != null) {
            parameters.put(MAX_AGE, maxAge.toString());
        }
        return parameters;
    }

    /** Why a user's login is not enough; null if it is. */
    public @Nullable Refusal shortfallOf(Authentication caller, TokenValidator times) {
        Map<String, Object> claims =
                requireNonNull(UserAuthentication.userOf(caller)).claims();
        return shortfallOf(
                claims,
                caller instanceof UserAuthentication ours ? ours.loggedInAt() : Json.millis(claims, "auth_time", 0),
                times);
    }

    /** The time is in epoch milliseconds, and zero if it is not known. */
    public @Nullable Refusal shortfallOf(Map<String, Object> claims, long loggedInAt, TokenValidator times) {
        Object actual = claims.get("acr");
        Refusal refusal = null;
        if (!acr.isEmpty() && !acr.contains(requireNonNullElse(Claims.identifier(actual), ""))) {
            refusal = new Refusal(Reason.INSUFFICIENT_USER_AUTHENTICATION, "The login was not strong enough.")
                    .comparing("acr in " + acr, actual);
        } else if (maxAge != null
                && (loggedInAt <= 0 || times.isAhead(loggedInAt) || times.isPast(loggedInAt + maxAge * 1000 + 1))) {
            refusal = new Refusal(Reason.INSUFFICIENT_USER_AUTHENTICATION, "The login was not recent enough.")
                    .comparing(
                            "auth_time within " + maxAge + " s",
                            loggedInAt <= 0 ? "none" : Instant.ofEpochMilli(loggedInAt));
        }
        return refusal == null ? null : refusal.demanding(parameters());
    }

    @Override
    public String toString() {
        return parameters().entrySet().stream()
                .map(entry -> entry.getKey() + "=" + entry.getValue())
                .collect(Collectors.joining(", "));
    }

    /** How method security says that a bean's method was refused for this reason. */
    public record Unmet(Refusal refusal) implements AuthorizationResult {

        @Override
        public boolean isGranted() {
            return false;
        }
    }
}
