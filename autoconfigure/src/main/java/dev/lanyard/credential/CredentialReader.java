package dev.lanyard.credential;

import dev.lanyard.authentication.AuthenticationFactory;
import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.error.Refusal;
import dev.lanyard.origin.OriginCheck;
import dev.lanyard.refusal.RefusalHandler;
import dev.lanyard.request.CredentialSource;
import dev.lanyard.request.IssuerBinding;
import dev.lanyard.request.RequestState;
import dev.lanyard.servlet.CookieHeaders;
import dev.lanyard.support.Telemetry;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.List;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.web.context.RequestAttributeSecurityContextRepository;
import org.springframework.security.web.context.SecurityContextRepository;

/** Finds a request's caller: once, and only when a route that the request reaches reads credentials. */
public final class CredentialReader {

    private final List<CredentialSource> sources;
    private final IssuerBinding binding;
    private final OriginCheck origins;
    private final RefusalHandler refusals;
    private final Telemetry telemetry;
    private final SecurityContextHolderStrategy contexts;
    // Async and error dispatches find the user here. Nothing is ever put in an HttpSession.
    private final SecurityContextRepository repository = new RequestAttributeSecurityContextRepository();

    public CredentialReader(
            List<CredentialSource> sources,
            IssuerBinding binding,
            OriginCheck origins,
            RefusalHandler refusals,
            Telemetry telemetry,
            SecurityContextHolderStrategy contexts) {
        this.binding = binding;
        this.origins = origins;
        this.refusals = refusals;
        this.sources = sources;
        this.telemetry = telemetry;
        this.contexts = contexts;
    }

    /** Makes the caller current if the state's rule wants to know. A failure is only noted. */
    public void read(RequestState state, HttpServletRequest request, HttpServletResponse response) {
        boolean reads = state.access().readsCredentials();
        SecurityContext known = state.caller().context();
        if (reads && !state.caller().read()) {
            state.setCaller(RequestState.Caller.ANONYMOUS);
            authenticate(state, request, RequestState.withHeaders(request, response));
        } else if (known != null
                && state.rule().showsUser()
                && !UserAuthentication.isUser(contexts.getContext().getAuthentication())) {
            contexts.setContext(known);
        }
    }

    private void authenticate(RequestState state, HttpServletRequest request, HttpServletResponse response) {
        CredentialSource asked = null;
        try {
            // The request may have arrived through a filter chain that checks no origin.
            if (request.getDispatcherType() != DispatcherType.REQUEST) {
                origins.check(request);
            }
            if (binding.isOn() && bringsCredentials(request)) {
                binding.prepare(request);
            }
            for (CredentialSource source : sourcesFor(request)) {
                asked = source;
                Authentication result = source.authenticate(request, response);
                if (result != null) {
                    binding.check(request, result);
                    state.setCaller(accept(source, result, request, response));
                    return;
                }
            }
        } catch (AuthenticationException failure) {
            Refusal refusal = Refusal.of(failure);
            state.setCaller(new RequestState.Caller(true, asked, null, null, refusal));
            // Bad credentials never fall back to a user that an earlier filter found.
            contexts.clearContext();
            if (!state.access().needsUser()) {
                telemetry.authentication(refusal.issuer(), refusal.reason().code());
                refusals.explain("Treated as anonymous", refusal, request);
            }
        }
    }

    private boolean bringsCredentials(HttpServletRequest request) {
        return !CookieHeaders.of(request).isEmpty()
                || sources.stream()
                        .anyMatch(source ->
                                source instanceof HeaderCredentialSource headers && headers.isPresent(request));
    }

    /** Any other source may go by something that a browser or a proxy attaches unasked. */
    private List<CredentialSource> sourcesFor(HttpServletRequest request) {
        if (!CookieHeaders.areVoid(request)) {
            return sources;
        }
        return sources.stream()
                .filter(source -> source instanceof HeaderCredentialSource && OriginCheck.mayBringAToken(request))
                .toList();
    }

    private RequestState.Caller accept(
            CredentialSource source, Authentication result, HttpServletRequest request, HttpServletResponse response) {
        SecurityContext context = contexts.createEmptyContext();
        context.setAuthentication(result);
        contexts.setContext(context);
        repository.saveContext(context, request, response);

        telemetry.authentication(
                result instanceof UserAuthentication ours ? ours.issuer() : AuthenticationFactory.APPLICATION,
                Telemetry.SUCCESS);
        return new RequestState.Caller(true, source, context, UserAuthentication.userOf(result), null);
    }
}
