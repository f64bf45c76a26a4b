package dev.lanyard.login;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.Provenance;
import dev.lanyard.issuer.TrustedIssuers;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.web.util.UriComponents;
import org.springframework.web.util.UriComponentsBuilder;

/**
 * The OAuth cookie login.
 *
 * @param clientId Client id at every oauth issuer that names none. Turns the login on. Also OAUTH_COOKIE_CLIENT_ID.
 * @param clientSecret That client's secret. Also OAUTH_COOKIE_CLIENT_SECRET.
 * @param scopes Scopes that are always added.
 * @param chooser Whether to show a built-in page to choose between several issuers.
 * @param redirectPath Route that starts a login.
 * @param callbackPath Route that the provider sends the browser back to.
 * @param logoutPath Route that logs out.
 * @param backchannelLogoutPath Route for the provider's logout tokens.
 * @param timeout How long a started login may take.
 * @param maxPending Most logins that one browser may have under way.
 * @param refreshGrace How long a late request with the old cookies gets the result of a refresh.
 */
public record LoginProperties(
        @Nullable String clientId,
        @Nullable String clientSecret,
        @DefaultValue List<String> scopes,
        @DefaultValue("false") boolean chooser,
        @DefaultValue("/.oauthRedirect") String redirectPath,
        @DefaultValue("/.oauthCallback") String callbackPath,
        @DefaultValue("/.oauthLogout") String logoutPath,
        @DefaultValue("/.oauthBackchannelLogout") String backchannelLogoutPath,
        @DefaultValue("10m") Duration timeout,
        @DefaultValue("20") int maxPending,
        @DefaultValue("30s") Duration refreshGrace) {

    /** Whether the login's routes exist. They cannot be added later, so a cookie secret provides for issuers still to come. */
    public boolean isOnFor(TrustedIssuers issuers, boolean hasCookieSecret) {
        return (issuers.canChange() && (hasCookieSecret || clientId != null))
                || issuers.all().stream().anyMatch(issuer -> issuer.login() != null);
    }

    String callbackPathOf(Issuer issuer) {
        return requireNonNullElse(requireNonNull(issuer.login()).callbackPath(), callbackPath);
    }

    /** The {@code redirect_uri} of an issuer's logins. A registration of Spring Boot's keeps the one that it had. */
    public String redirectUriOf(Issuer issuer, String base, String servletPath) {
        Provenance.Registration registration = issuer.provenance().registration();
        if (registration == null) {
            return base + servletPath + callbackPathOf(issuer);
        }
        UriComponents parts = UriComponentsBuilder.fromUriString(base).build();
        return registration
                .redirectUri()
                .replace("{baseUrl}", base)
                .replace("{baseScheme}", String.valueOf(parts.getScheme()))
                .replace("{baseHost}", String.valueOf(parts.getHost()))
                .replace("{basePort}", parts.getPort() < 0 ? "" : ":" + parts.getPort())
                .replace("{basePath}", requireNonNullElse(parts.getPath(), ""));
    }

    @Override
    public String toString() {
        return "LoginProperties[clientId=" + clientId + "]";
    }
}
