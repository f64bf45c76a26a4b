package dev.lanyard.tenant;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lanyard.error.Refusal;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Reply;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.security.authentication.AuthenticationManagerResolver;
import org.springframework.security.oauth2.server.resource.authentication.BearerTokenAuthenticationToken;

/** Requests that belong to one issuer. */
class IssuerSelectorTests extends Tenants {

    @Test
    void aRequestTakesOnlyTheTokensOfItsOwnIssuer() {
        as(token(acme), acme.iss).isUser("ada");
        as(token(globex), acme.iss).isProblem(401, "issuer_untrusted");
        as(token(staff), acme.iss).isProblem(401, "issuer_untrusted");
        as(token(staff), staff.iss + "/").isUser("ada");
        as(token(entra, "iss", "entra/a", "tid", "a"), "entra/a").isUser("ada");
        as(token(entra, "iss", "entra/b", "tid", "b"), "entra/a").isProblem(401, "issuer_untrusted");
        as(token(acme), "unknown").isProblem(401, "issuer_untrusted");
        as(token(acme), "broken").isProblem(503, "provider_unavailable");
        as(KEY, acme.iss).isUser("operator");
        app.get("/optional", "Authorization", "Bearer " + token(globex), TENANT, acme.iss)
                .isAnonymous();
    }

    @Test
    void theManagerForSpringSecuritysOwnFilterRefusesAnotherTenantToo() {
        MockHttpServletRequest request = new MockHttpServletRequest("GET", "/me");
        request.addHeader(TENANT, acme.iss);
        @SuppressWarnings("unchecked")
        AuthenticationManagerResolver<HttpServletRequest> managers = app.bean(AuthenticationManagerResolver.class);

        assertThatThrownBy(
                        () -> managers.resolve(request).authenticate(new BearerTokenAuthenticationToken(token(globex))))
                .isInstanceOf(Refusal.class);
    }

    @Test
    void aBrowserLogsInAtTheIssuerOfThePageThatItAskedFor() {
        Browser browser = new Browser();

        assertThat(browser.visit(app.url + pageOf(acme)).json()).containsEntry("iss", acme.iss);
        browser.get(app.url + pageOf(globex)).isProblem(401, "issuer_untrusted");
        assertThat(browser.get(app.url + "/.oauthSession", TENANT, globex.iss).json())
                .containsEntry("authenticated", false);
        assertThat(browser.visit(app.url + pageOf(globex)).json()).containsEntry("iss", globex.iss);
    }

    @Test
    void aLoginCannotLeaveTheRequestsIssuer() {
        assertThat(app.get("/.oauthRedirect", TENANT, acme.iss).destination()).startsWith(acme.url);
        app.get("/.oauthRedirect?issuer=" + globex.iss, TENANT, acme.iss).isErrorPage(400, "issuer_unknown");
        app.get("/.oauthRedirect", TENANT, "unknown").isErrorPage(400, "issuer_unknown");
        assertThat(ASKED).containsExactly(acme.iss);

        Browser browser = new Browser();
        Reply answer = browser.visitUntil(app.url + "/.oauthRedirect?issuer=" + globex.iss, "/.oauthCallback");
        browser.get(answer.destination(), TENANT, acme.iss).isErrorPage(403, "login_refused");
    }

    @Test
    void aUserOfAnotherTenantOfTheSameIssuerIsNotSentRoundInCircles() {
        entra.iss = "entra/b";
        entra.idClaims = new Object[] {"tid", "b"};

        new Browser().visit(app.url + "/t/entra_b/page").isUser("ada");
        new Browser().visit(app.url + "/t/entra_a/page").isErrorPage(403, "login_refused");
    }

    @Test
    void resourceMetadataNamesTheRequestsIssuerAndNoOtherTenant() {
        String document = "/.well-known/oauth-protected-resource";
        app.as(token(globex)).isUser("ada");

        assertThat(app.get(document).json()).containsEntry("authorization_servers", List.of(staff.iss));
        assertThat(app.get(document, TENANT, acme.iss).json())
                .containsEntry("authorization_servers", List.of(acme.iss));
        assertThat(app.get(document + pageOf(acme)).json()).containsEntry("authorization_servers", List.of(acme.iss));
        assertThat(app.get(document, TENANT, "unknown").json()).doesNotContainKey("authorization_servers");
    }
}
