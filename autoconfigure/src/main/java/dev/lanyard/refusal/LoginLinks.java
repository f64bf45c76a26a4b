package dev.lanyard.refusal;

import static java.util.Objects.requireNonNull;

import dev.lanyard.LoginRedirect;
import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.error.Refusal;
import dev.lanyard.origin.AllowedOrigins;
import dev.lanyard.origin.BaseUrls;
import dev.lanyard.request.BrowserLogins;
import dev.lanyard.request.CredentialSource;
import dev.lanyard.request.IssuerBinding;
import dev.lanyard.request.RequestState;
import dev.lanyard.route.StepUpDemand;
import dev.lanyard.servlet.Navigations;
import dev.lanyard.support.Urls;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.security.core.context.SecurityContext;

/** Finds the browser login that would help a refused request, and links to it. */
public final class LoginLinks {

    private final Supplier<List<BrowserLogins.Start>> starts;
    private final BaseUrls urls;
    private final IssuerBinding binding;
    private final Supplier<AllowedOrigins> origins;

    /** Suppliers, since the logins need the refusals for their own pages, and so may an application's origin policy. */
    LoginLinks(
            Supplier<List<BrowserLogins.Start>> starts,
            BaseUrls urls,
            Supplier<AllowedOrigins> origins,
            IssuerBinding binding) {
        this.binding = binding;
        this.starts = starts;
        this.urls = urls;
        this.origins = origins;
    }

    /** A login helps only where cookies are what is read. Anywhere else it would come back here, in a loop. */
    public BrowserLogins.@Nullable Start loginFor(Refusal refusal, HttpServletRequest request) {
        RequestState state = RequestState.of(request);
        if (state == null
                || !state.caller().read()
                || !Stream.ofNullable(state.caller().source()).allMatch(CredentialSource::yieldsToLogin)) {
            return null;
        }
        // Unified Auth cannot be asked for a step-up.
        LoginRedirect.Via via =
                demandOf(refusal, state).isEmpty() ? state.rule().via() : LoginRedirect.Via.OAUTH;
        return starts.get().stream()
                .filter(login -> via == LoginRedirect.Via.AUTO || via == login.via())
                .min(Comparator.comparing(BrowserLogins.Start::via))
                .orElse(null);
    }

    /** The link that logs in and comes back. It also drops cookies that would get in the way. */
    public String href(
            BrowserLogins.Start login, Refusal refusal, HttpServletRequest request, HttpServletResponse response) {
        RequestState state = requireNonNull(RequestState.of(request));
        CredentialSource refused = state.caller().source();
        // A dead OAuth cookie is read first, and would hide the Unified Auth login for ever.
        if (refused != null && state.caller().refusal() != null && login.via() == LoginRedirect.Via.UNIFIED_AUTH) {
            refused.discard(request, response);
        }
        Map<String, String> query = new LinkedHashMap<>(Map.of("requestedUrl", wayBack(request)));
        query.putAll(demandOf(refusal, state));
        // A selector that goes by the path could not tell the issuer at the login's own route.
        query.compute("issuer", (name, none) -> binding.choiceFor(request).iss());
        SecurityContext known = state.caller().context();
        if (!refusal.demand().isEmpty()
                && known != null
                && known.getAuthentication() instanceof UserAuthentication ours
                && ours.isOauthSession()) {
            query.put("issuer", ours.issuer());
        }
        return Urls.withQuery(urls.base(request) + login.path(), query);
    }

    /** A visitor without a session is asked for the route's step-up at once, so that they log in only once. */
    private static Map<String, String> demandOf(Refusal refusal, RequestState state) {
        StepUpDemand routes = state.rule().stepUp();
        return refusal.demand().isEmpty() && routes != null ? routes.parameters() : refusal.demand();
    }

    /** The page that was asked for. A form's post and a script's request cannot be repeated, so for them it is their page. */
    String wayBack(HttpServletRequest request) {
        boolean fragment = Navigations.isHtmx(request) && request.getHeader("HX-Boosted") == null;
        if (request.getMethod().equals("GET") && !fragment) {
            String query = request.getQueryString();
            String requested = urls.requestUrl(request) + (query == null ? "" : "?" + query);
            AllowedOrigins.checkLength(requested);
            return requested;
        }
        try {
            return origins.get()
                    .returnUrl(
                            request.getHeader(Navigations.isHtmx(request) ? "HX-Current-URL" : HttpHeaders.REFERER),
                            request);
        } catch (Refusal elsewhere) {
            return urls.home(request);
        }
    }
}
