package dev.lanyard.request;

import dev.lanyard.AuthInfo;
import dev.lanyard.IssuerSelector;
import dev.lanyard.authentication.AuthenticationFactory;
import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.support.Json;
import dev.lanyard.support.LogText;
import dev.lanyard.support.ThrottledLog;
import dev.lanyard.support.Urls;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Clock;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;

/** Holds each request to the issuer that the application's {@link IssuerSelector} chooses for it. Without one, it does nothing. */
public final class IssuerBinding {
    private static final String ATTRIBUTE = IssuerBinding.class.getName();
    private static final Set<String> WITHOUT_ISSUER = Set.of("api-key", AuthenticationFactory.APPLICATION);

    private final @Nullable Supplier<IssuerSelector> selector;
    private final TrustedIssuers issuers;
    private final ThrottledLog failures;

    /** The bean comes late, since it may need beans that need Lanyard. */
    public IssuerBinding(@Nullable Supplier<IssuerSelector> selector, TrustedIssuers issuers, Clock clock) {
        this.selector = selector;
        this.issuers = issuers;
        this.failures = new ThrottledLog(IssuerBinding.class, clock);
    }

    public boolean isOn() {
        return selector != null;
    }

    /** The request's choice, which may be kept for longer than the request, as for a WebSocket. */
    public Choice choiceFor(HttpServletRequest request) {
        if (selector == null) {
            return Choice.ANY;
        } else if (request.getAttribute(ATTRIBUTE) instanceof Choice known) {
            return known;
        }
        Choice choice;
        try {
            choice = new Choice(selector.get().select(request), null);
        } catch (AuthenticationException none) {
            choice = new Choice(null, Reason.ISSUER_UNTRUSTED);
        } catch (RuntimeException e) {
            failures.warn(() -> "The IssuerSelector bean threw: " + LogText.of(e));
            choice = new Choice(null, Reason.PROVIDER_UNAVAILABLE);
        }
        request.setAttribute(ATTRIBUTE, choice);
        return choice;
    }

    /** As {@link #choiceFor}, and looks that issuer up before a token does, which would queue among made-up names. */
    public Choice prepare(HttpServletRequest request) {
        Choice choice = choiceFor(request);
        Stream.ofNullable(choice.iss()).forEach(issuers::prepare);
        return choice;
    }

    /** Throws a {@link Refusal} if the user comes from another issuer than the request's. */
    public void check(HttpServletRequest request, Authentication authentication) {
        if (selector != null && hasIssuer(authentication)) {
            check(choiceFor(request), authentication);
        }
    }

    /** The same for a choice that was kept. */
    public void check(Choice choice, Authentication authentication) {
        if (hasIssuer(authentication)) {
            check(choice, ((UserAuthentication) authentication).user());
        }
    }

    /** The same for a user whom an issuer has just logged in. */
    public void check(Choice choice, AuthInfo user) {
        String chosen = choice.require();
        if (chosen != null && !chosen.equals(user.issuer().iss()) && !isAnotherNameFor(chosen, user)) {
            throw new Refusal(Reason.ISSUER_UNTRUSTED, "This address belongs to another issuer.")
                    .comparing(chosen, user.issuer().iss());
        }
    }

    /** API keys and the application's own schemes belong to no issuer. */
    private boolean hasIssuer(Authentication authentication) {
        return authentication instanceof UserAuthentication ours
                && (!WITHOUT_ISSUER.contains(ours.issuer()) || issuers.listed(ours.issuer()) != null);
    }

    /** An alias, or a name that stands for some of an issuer's tenants. */
    private boolean isAnotherNameFor(String chosen, AuthInfo user) {
        Issuer issuer = issuers.listed(chosen);
        if (issuer == null) {
            return false;
        }
        String tenant = Json.text(user.claims(), "tid");
        Set<String> tenants = issuer.tenantsOf(issuer.names().contains(chosen) ? chosen : withOtherEnding(chosen));
        return issuer.issFor(tenant).equals(user.issuer().iss())
                && (tenants.isEmpty() || (tenant != null && tenants.contains(tenant)));
    }

    private static String withOtherEnding(String iss) {
        return iss.endsWith("/") ? Urls.withoutFinalSlash(iss) : iss + "/";
    }

    /**
     * What the selector said about one request.
     *
     * @param iss null if any issuer will do, or none
     * @param refusal why no issuer will do
     */
    public record Choice(@Nullable String iss, @Nullable Reason refusal) {
        static final Choice ANY = new Choice(null, null);

        /** The {@code iss}; throws a {@link Refusal} if no issuer will do. */
        public @Nullable String require() {
            if (refusal != null) {
                throw new Refusal(refusal, refusal == Reason.ISSUER_UNTRUSTED ? "This address has no issuer." : null)
                        .comparing("an issuer from the IssuerSelector bean", "an exception");
            }
            return iss;
        }
    }
}
