package dev.lanyard.refusal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lanyard.AuthEvent;
import dev.lanyard.RefusalBody;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.request.AuthEventPublisher;
import dev.lanyard.request.RequestState;
import dev.lanyard.route.StepUpDemand;
import dev.lanyard.servlet.CookieHeaders;
import dev.lanyard.servlet.Navigations;
import dev.lanyard.support.Json;
import dev.lanyard.support.LogText;
import dev.lanyard.support.Telemetry;
import dev.lanyard.support.ThrottledLog;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ProblemDetail;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.authentication.AuthenticationCredentialsNotFoundException;
import org.springframework.security.authentication.InsufficientAuthenticationException;
import org.springframework.security.authorization.AuthorizationDeniedException;
import org.springframework.security.authorization.AuthorizationResult;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.web.AuthenticationEntryPoint;
import org.springframework.security.web.access.AccessDeniedHandler;

/** Answers refused requests with RFC 9457 problem documents or a page, and tells the log, the meters and the listeners. */
public final class RefusalHandler implements AuthenticationEntryPoint, AccessDeniedHandler {

    private static final Logger log = LoggerFactory.getLogger(RefusalHandler.class);

    private final @Nullable RefusalBody customBody;
    private final RefusalPage page;
    private final Supplier<List<RefusalListener>> listeners;
    private final ChallengeWriter challenges;
    private final Duration retryAfter;
    private final AuthEventPublisher events;
    private final Telemetry telemetry;
    private final ThrottledLog untrusted;

    RefusalHandler(
            @Nullable RefusalBody customBody,
            RefusalPage page,
            Supplier<List<RefusalListener>> listeners,
            ChallengeWriter challenges,
            Duration retryAfter,
            AuthEventPublisher events,
            Telemetry telemetry,
            Clock clock) {
        this.customBody = customBody;
        this.page = page;
        this.listeners = listeners;
        this.challenges = challenges;
        this.retryAfter = retryAfter;
        this.events = events;
        this.telemetry = telemetry;
        this.untrusted = new ThrottledLog(RefusalHandler.class, clock);
    }

    @Override
    public void commence(HttpServletRequest request, HttpServletResponse response, AuthenticationException failure)
            throws IOException {
        boolean noUser = failure instanceof InsufficientAuthenticationException
                || failure instanceof AuthenticationCredentialsNotFoundException;
        send(noUser ? whyNoUser(request) : Refusal.of(failure), request, response);
    }

    @Override
    public void handle(HttpServletRequest request, HttpServletResponse response, AccessDeniedException denial)
            throws IOException {
        Object finding = denial instanceof AuthorizationDeniedException denied
                ? denied.getAuthorizationResult()
                : denial.getMessage();
        if (finding instanceof StepUpDemand.Unmet unmet) {
            send(unmet.refusal(), request, response);
            return;
        }
        RequestState state = RequestState.of(request);
        List<String> scopes = finding instanceof AuthorizationResult result
                ? NeededScopes.of(result, state == null ? null : state.caller().user())
                : List.of();
        if (!scopes.isEmpty()) {
            challenges.writeInsufficientScope(scopes, request, RequestState.withHeaders(request, response));
        }
        send(new Refusal(Reason.ACCESS_DENIED).comparing("a grant", finding), request, response);
    }

    public void send(Refusal refusal, HttpServletRequest request, HttpServletResponse given) throws IOException {
        record(refusal, request);
        HttpServletResponse response = RequestState.withHeaders(request, given);
        if (response.isCommitted()) {
            return;
        }
        Reason reason = refusal.reason();
        response.resetBuffer();
        response.setStatus(reason.status().value());
        writeHeaders(refusal, request, response);
        if (customBody != null) {
            ProblemDetail problem = ProblemDetail.forStatusAndDetail(reason.status(), refusal.detail());
            problem.setProperty("code", reason.code());
            customBody.write(problem, request, response);
            return;
        }
        boolean person = Navigations.showsPage(request);
        String body = person ? page.render(refusal, request, response) : problem(refusal);
        byte[] bytes = body.getBytes(UTF_8);
        response.setContentType(person ? "text/html;charset=UTF-8" : MediaType.APPLICATION_PROBLEM_JSON_VALUE);
        try {
            ServletOutputStream output = response.getOutputStream();
            response.setContentLength(bytes.length);
            output.write(bytes);
        } catch (IllegalStateException handlerTookTheWriter) {
            response.getWriter().write(body);
        }
    }

    /** The challenge of a 401, or when to retry after a provider's fault. */
    public void writeHeaders(Refusal refusal, HttpServletRequest request, HttpServletResponse response) {
        Reason reason = refusal.reason();
        if (reason.status() == HttpStatus.UNAUTHORIZED) {
            challenges.write(refusal, request, response);
        } else if (reason == Reason.PROVIDER_UNAVAILABLE) {
            response.setHeader(HttpHeaders.RETRY_AFTER, Long.toString(Math.max(1, retryAfter.toSeconds())));
        }
    }

    /** Reports a refusal that is answered some other way. */
    public void record(Refusal refusal, HttpServletRequest request) {
        RequestState state = RequestState.of(request);
        explain("Refused", refusal, request);
        telemetry.authentication(refusal.issuer(), refusal.reason().code());
        events.publish(
                AuthEvent.Type.REFUSAL,
                state == null ? null : state.caller().user(),
                refusal.reason().code(),
                request);
        if (refusal.reason() == Reason.ISSUER_UNTRUSTED) {
            untrusted.warn(refusal::diagnosis);
        }
    }

    public static Refusal whyNoUser(HttpServletRequest request) {
        RequestState state = RequestState.of(request);
        if (state != null && state.caller().read()) {
            return state.caller().refusal() != null ? state.caller().refusal() : new Refusal(Reason.TOKEN_MISSING);
        }
        String cause = state == null
                ? "Its filter chain does not have Lanyard."
                : "The route is open, and yet a rule of the application asks for a user.";
        boolean sentSome = request.getHeader(HttpHeaders.AUTHORIZATION) != null
                || !CookieHeaders.of(request).isEmpty();
        return sentSome
                ? new Refusal(Reason.CREDENTIALS_NOT_READ, cause)
                : new Refusal(Reason.TOKEN_MISSING).comparing("a route that reads credentials", cause);
    }

    /** The one line that answers "why was I refused?". */
    public void explain(String outcome, Refusal refusal, HttpServletRequest request) {
        listeners.get().forEach(listener -> listener.refused(outcome, refusal, request));
        if (log.isDebugEnabled()) {
            RequestState state = RequestState.of(request);
            log.debug(
                    "{}: {} {} policy={} source={} issuer={} code={}: {}",
                    outcome,
                    LogText.of(request.getMethod()),
                    LogText.of(request.getRequestURI()),
                    state == null ? "undecided" : state.access(),
                    state == null || state.caller().source() == null
                            ? "none"
                            : state.caller().source().name(),
                    state == null || state.caller().user() == null
                            ? refusal.issuer()
                            : LogText.of(state.caller().user().issuer().iss()),
                    refusal.reason().code(),
                    refusal.diagnosis());
        }
    }

    // Written here, so that it does not depend on the application's message converters.
    private static String problem(Refusal refusal) {
        HttpStatus status = refusal.reason().status();
        Map<String, Object> problem = new LinkedHashMap<>();
        problem.put("type", "about:blank");
        problem.put("title", status.getReasonPhrase());
        problem.put("status", status.value());
        problem.put("detail", refusal.detail());
        problem.put("code", refusal.reason().code());
        return Json.write(problem);
    }
}
