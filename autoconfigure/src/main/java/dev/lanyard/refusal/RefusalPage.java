package dev.lanyard.refusal;

import dev.lanyard.LoginRedirect;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.page.BuiltInPages;
import dev.lanyard.request.BrowserLogins;
import dev.lanyard.support.Urls;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;

/** Shows a refusal to a person, with the link that may get them further. */
final class RefusalPage {

    private final LoginLinks logins;

    RefusalPage(LoginLinks logins) {
        this.logins = logins;
    }

    /** Sets the headers, and returns the body. */
    String render(Refusal refusal, HttpServletRequest request, HttpServletResponse response) {
        response.setHeader("Content-Security-Policy", BuiltInPages.inlineStylePolicy());
        HttpStatus status = refusal.reason().status();
        String title = switch (status) {
            case UNAUTHORIZED -> "You need to log in";
            case FORBIDDEN -> "You cannot do this";
            default -> "That did not work";
        };
        String message = refusal.reason() == Reason.TOKEN_MISSING
                ? "This page is for users who are logged in."
                : refusal.detail();
        return BuiltInPages.withInlineStyle()
                .refusal(title, message, refusal.reason().code(), link(refusal, request, response));
    }

    private BuiltInPages.@Nullable Link link(
            Refusal refusal, HttpServletRequest request, HttpServletResponse response) {
        Reason reason = refusal.reason();
        BrowserLogins.Start login = logins.loginFor(refusal, request);
        try {
            if (login != null && reason.status() == HttpStatus.UNAUTHORIZED) {
                return new BuiltInPages.Link(logins.href(login, refusal, request, response), "Log in");
            } else if (login != null && login.via() == LoginRedirect.Via.OAUTH && reason == Reason.ACCESS_DENIED) {
                return new BuiltInPages.Link(
                        Urls.withQuery(logins.href(login, refusal, request, response), Map.of("prompt", "login")),
                        "Log in as somebody else");
            }
            boolean passing = reason == Reason.RATE_LIMITED || reason == Reason.PROVIDER_UNAVAILABLE;
            return passing ? new BuiltInPages.Link(logins.wayBack(request), "Try again") : null;
        } catch (Refusal unusableAddress) {
            return null;
        }
    }
}
