package dev.lanyard.devtools.console;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.devtools.web.Html;
import dev.lanyard.devtools.web.Pages;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;

/**
 * One request that the console has admitted.
 *
 * @param root the application's context path
 * @param base the console's path from the server's root
 */
record Visit(HttpServletRequest request, HttpServletResponse response, String root, String base, String formToken) {

    /** A field of the form that was posted; empty for any other request. */
    String posted(String field) {
        return request.getMethod().equals("POST") ? requireNonNullElse(request.getParameter(field), "") : "";
    }

    /** A form that posts to one of the console's pages. */
    Html form(String page, Html fields) {
        return Html.of(
                "<form method=\"post\" action=\"{}/{}\" autocomplete=\"off\">{}{}</form>",
                base,
                page,
                Pages.formToken(formToken),
                fields);
    }

    /** Answers with a redirect to a page, so that reloading it does not post again. */
    Html redirect(String page) {
        response.setStatus(HttpStatus.SEE_OTHER.value());
        response.setHeader(HttpHeaders.LOCATION, base + "/" + page);
        return Html.NONE;
    }

    boolean isRedirected() {
        return response.getStatus() == HttpStatus.SEE_OTHER.value();
    }

    void refuse(HttpStatus status, String title, String why) throws IOException {
        response.setStatus(status.value());
        send(
                Pages.HTML,
                Pages.dialog(
                                title,
                                base,
                                Html.of(
                                        "<p>{}</p><p><a class=\"button primary\" href=\"{}\">Open the console</a></p>",
                                        why,
                                        base))
                        .bytes());
    }

    void send(String type, byte[] body) throws IOException {
        response.setContentType(type);
        response.getOutputStream().write(body);
    }
}
