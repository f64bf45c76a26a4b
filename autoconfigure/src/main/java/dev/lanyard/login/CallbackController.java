package dev.lanyard.login;

import dev.lanyard.AuthEvent;
import dev.lanyard.AuthInfo;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.grant.Grant;
import dev.lanyard.grant.GrantClient;
import dev.lanyard.grant.GrantRejected;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.provider.ProviderMetadata;
import dev.lanyard.request.IssuerBinding;
import dev.lanyard.route.StepUpDemand;
import dev.lanyard.session.SessionLogin;
import dev.lanyard.support.LogText;
import dev.lanyard.support.Urls;
import dev.lanyard.token.TokenVerifier;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.util.StringUtils;

/** Completes an OAuth login. */
final class CallbackController {

    private final TrustedIssuers issuers;
    private final LoginProperties properties;
    private final LoginSite site;
    private final PendingLogins pending;
    private final CompletedLogins completed;
    private final GrantClient grants;
    private final SessionLogin sessions;
    private final LoginPages pages;

    CallbackController(
            TrustedIssuers issuers,
            LoginProperties properties,
            LoginSite site,
            PendingLogins pending,
            CompletedLogins completed,
            GrantClient grants,
            SessionLogin sessions,
            LoginPages pages) {
        this.issuers = issuers;
        this.properties = properties;
        this.site = site;
        this.pending = pending;
        this.completed = completed;
        this.grants = grants;
        this.sessions = sessions;
        this.pages = pages;
    }

    /** {@code path} is the callback route that the answer came to. */
    void handle(String path, HttpServletRequest request, HttpServletResponse response) throws IOException {
        String retry = site.url(properties.redirectPath(), request);
        try {
            PendingLogin login = pending.take(request.getParameter("state"), request, response);
            Issuer issuer = login == null ? null : issuerOf(login, request);
            if (login == null || issuer == null) {
                pages.forward(destinationOfRepeat(request, response), request, response);
                return;
            }
            // Checked again, since a neighbouring host can plant a cookie.
            String destination = site.origins().returnUrl(login.destination(), request);
            retry = Urls.withQuery(retry, Map.of("requestedUrl", destination));
            StepUpDemand demand = StepUpLogins.demandOf(login);
            retry = demand == null ? retry : Urls.withQuery(retry, demand.parameters());
            if (issuer.provenance().isRunTime() || demand != null) {
                // No page offers a tenant, and a step-up belongs to its issuer.
                retry = Urls.withQuery(retry, Map.of("issuer", issuer.iss()));
            }
            SessionLogin.Started started = complete(issuer, login, path, request, response);
            if (!started.repeated()) {
                completed.add(login, started.user());
                site.events().publish(AuthEvent.Type.LOGIN, started.user(), request);
            }
            pages.forward(destination, request, response);
        } catch (Refusal refusal) {
            pages.error(
                    refusal,
                    refusal.isUnjudged()
                            ? HttpStatus.BAD_GATEWAY
                            : refusal.reason().status(),
                    retry,
                    request,
                    response);
        }
    }

    /** Null if it has gone, or has lost its login, since the login began. */
    private @Nullable Issuer issuerOf(PendingLogin login, HttpServletRequest request) {
        site.binding().prepare(request);
        String iss = login.field(PendingLogin.ISS);
        Issuer issuer = iss == null ? issuers.withFingerprint(login.issuer()) : issuers.named(iss);
        return issuer != null && issuer.login() != null && issuer.fingerprint().equals(login.issuer()) ? issuer : null;
    }

    /** A reload, or a second answer to one login, finds the browser signed in. Nothing in the request is believed. */
    private String destinationOfRepeat(HttpServletRequest request, HttpServletResponse response) {
        String state = request.getParameter("state");
        AuthInfo user = state == null || request.getParameter("error") != null
                ? null
                : completed.currentUser(request, response);
        if (state == null || user == null) {
            throw new Refusal(Reason.LOGIN_EXPIRED).comparing("the cookie of a login with this state", "none");
        }
        return site.origins().returnUrl(completed.destination(state, user), request);
    }

    private SessionLogin.Started complete(
            Issuer issuer, PendingLogin login, String path, HttpServletRequest request, HttpServletResponse response) {
        try {
            checkIssuer(issuer, request.getParameter("iss"), path);
            Grant grant = grants.redeem(
                    issuer,
                    code(request),
                    login.verifier(),
                    properties.redirectUriOf(issuer, site.urls().base(request), site.servletPath()));
            return sessions.start(issuer, grant, login.nonce(), user -> admit(user, login, request), request, response);
        } catch (ProviderFault fault) {
            throw fault.error() == null
                    ? Refusal.unavailable(issuer, fault)
                    : new Refusal(Reason.LOGIN_FAILED, "It answered " + fault.error() + ".").by(issuer);
        } catch (GrantRejected rejection) {
            throw new Refusal(Reason.LOGIN_FAILED, "It rejected the code: " + rejection.getMessage() + ".").by(issuer);
        } catch (Refusal refusal) {
            Reason reason = TokenVerifier.refusesTheUser(refusal) ? Reason.LOGIN_REFUSED : Reason.LOGIN_FAILED;
            throw (refusal.reason().status() == HttpStatus.UNAUTHORIZED ? refusal.as(reason) : refusal).by(issuer);
        }
    }

    private void admit(AuthInfo user, PendingLogin login, HttpServletRequest request) {
        try {
            site.binding().check(new IssuerBinding.Choice(login.field(PendingLogin.TENANT), null), user);
        } catch (Refusal otherTenant) {
            throw otherTenant.as(Reason.LOGIN_REFUSED);
        }
        site.stepUps().check(login, user);
        site.callHooks(user, request);
    }

    /** RFC 9700, section 4.4: a code from one provider must never be sent to another. */
    private void checkIssuer(Issuer issuer, @Nullable String iss, String path) {
        if (!path.equals(properties.callbackPathOf(issuer))) {
            throw new Refusal(Reason.REQUEST_INVALID, "The answer came to another issuer's callback.")
                    .comparing(properties.callbackPathOf(issuer), path);
        }
        ProviderMetadata metadata = issuer.metadata();
        boolean fits = iss == null
                ? !metadata.isTrue("authorization_response_iss_parameter_supported")
                : iss.equals(metadata.issuer())
                        || issuer.answersTo(iss)
                        || issuer.provenance().unnamed();
        if (!fits) {
            throw new Refusal(Reason.REQUEST_INVALID, "The answer is not from the issuer that this login went to.")
                    .comparing(issuer.iss(), iss);
        }
    }

    private static String code(HttpServletRequest request) {
        String error = request.getParameter("error");
        if (error != null) {
            String description = request.getParameter("error_description");
            throw new Refusal(
                    Reason.LOGIN_DENIED,
                    "It said: " + LogText.of(error)
                            + (description == null ? "" : " (" + LogText.of(description) + ")"));
        }
        String code = request.getParameter("code");
        if (!StringUtils.hasText(code)) {
            throw new Refusal(Reason.REQUEST_INVALID, "The answer has no code.");
        }
        return code;
    }
}
