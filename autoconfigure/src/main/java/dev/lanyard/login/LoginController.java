package dev.lanyard.login;

import static java.util.Objects.requireNonNull;

import dev.lanyard.LoginPage;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.request.IssuerBinding;
import dev.lanyard.route.BuiltInRoute;
import dev.lanyard.route.StepUpDemand;
import dev.lanyard.support.Urls;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Starts an OAuth login, or lets the user choose where. */
final class LoginController implements BuiltInRoute.Handler {

    static final int MAX_PARAMETER_LENGTH = 1024;

    private static final List<String> PASSED_ON =
            List.of("scope", "login_hint", "prompt", StepUpDemand.ACR_VALUES, StepUpDemand.MAX_AGE);

    private final TrustedIssuers issuers;
    private final IssuerBinding binding;
    private final LoginProperties properties;
    private final LoginSite site;
    private final PendingLogins pending;
    private final LoginPages pages;

    LoginController(
            TrustedIssuers issuers,
            LoginProperties properties,
            LoginSite site,
            PendingLogins pending,
            LoginPages pages) {
        this.binding = site.binding();
        this.issuers = issuers;
        this.properties = properties;
        this.site = site;
        this.pending = pending;
        this.pages = pages;
    }

    @Override
    public void handle(HttpServletRequest request, HttpServletResponse response) throws IOException {
        start(request.getParameter("issuer"), request, response);
    }

    /** Starts a login at the named issuer, if any. */
    void start(@Nullable String name, HttpServletRequest request, HttpServletResponse response) throws IOException {
        String retry = site.url(properties.redirectPath(), request);
        try {
            String destination = site.destination("requestedUrl", request);
            Map<String, String> asked = passedOn(request);
            List<Issuer> offered = offered(name, request);
            // Spring Security lets the user choose between several registrations.
            boolean chooses =
                    properties.chooser() || offered.get(0).provenance().registration() != null;
            if (offered.size() > 1 && (pages.hasOwnChooser() || chooses)) {
                pages.chooser(
                        offered.stream()
                                .map(issuer -> new LoginPage.Choice(
                                        issuer.iss(),
                                        href(issuer, destination, asked, request),
                                        requireNonNull(issuer.login()).label()))
                                .toList(),
                        request,
                        response);
            } else {
                retry = href(offered.get(0), destination, asked, request);
                Map<String, String> fields = new TreeMap<>(StepUpLogins.askedIn(asked));
                // The selector may have no answer at the callback, and another tenant's user would then be sent round
                // for ever.
                if (binding.isOn() && offered.get(0).hasTenants() && StringUtils.hasText(name)) {
                    fields.put(PendingLogin.TENANT, name);
                }
                redirect(offered.get(0), pending.create(offered.get(0), destination, fields), asked, request, response);
            }
        } catch (Refusal refusal) {
            pages.error(refusal, retry, request, response);
        }
    }

    private void redirect(
            Issuer issuer,
            PendingLogin login,
            Map<String, String> asked,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        String url;
        try {
            url = AuthorizationUrl.of(
                    issuer,
                    login,
                    properties.redirectUriOf(issuer, site.urls().base(request), site.servletPath()),
                    asked,
                    site.stepUps());
        } catch (ProviderFault fault) {
            throw Refusal.unavailable(issuer, fault);
        }
        pending.store(login, request, response);
        response.sendRedirect(url);
    }

    private List<Issuer> offered(@Nullable String name, HttpServletRequest request) {
        IssuerBinding.Choice choice = binding.prepare(request);
        if (choice.refusal() == Reason.ISSUER_UNTRUSTED) {
            throw new Refusal(Reason.ISSUER_UNKNOWN, "This address has no issuer.");
        }
        String chosen = choice.require();
        boolean named = name != null && !name.isEmpty();
        if (chosen != null) {
            Issuer own = loginAt(chosen);
            // Compared without a lookup, so that the answer says nothing about another tenant.
            if (named && !chosen.equals(name) && !own.equals(issuers.listed(requireNonNull(name)))) {
                throw new Refusal(Reason.ISSUER_UNKNOWN).comparing(chosen, name);
            }
            return List.of(own);
        }
        List<Issuer> offered =
                named ? List.of(loginAt(requireNonNull(name))) : issuers.offer().logins();
        if (offered.isEmpty()) {
            throw new Refusal(Reason.ISSUER_UNKNOWN, "The link names no issuer.")
                    .comparing("the parameter issuer, or an IssuerSelector bean", "neither");
        }
        return offered;
    }

    private Issuer loginAt(String name) {
        Issuer issuer = issuers.named(name);
        if (issuer == null || issuer.login() == null) {
            throw new Refusal(Reason.ISSUER_UNKNOWN)
                    .comparing(issuer == null ? issuers : "an issuer with a login", name);
        }
        return issuer;
    }

    private static Map<String, String> passedOn(HttpServletRequest request) {
        Map<String, String> asked = new LinkedHashMap<>();
        for (String name : PASSED_ON) {
            String value = request.getParameter(name);
            if (StringUtils.hasText(value)) {
                if (Urls.encode(value).length() > MAX_PARAMETER_LENGTH) {
                    throw new Refusal(Reason.REQUEST_INVALID, "Its " + name + " is too long.");
                }
                asked.put(name, value);
            }
        }
        return asked;
    }

    private String href(Issuer issuer, String destination, Map<String, String> asked, HttpServletRequest request) {
        Map<String, String> query = new LinkedHashMap<>(asked);
        query.put("requestedUrl", destination);
        query.put("issuer", issuer.iss());
        return Urls.withQuery(site.url(properties.redirectPath(), request), query);
    }
}
