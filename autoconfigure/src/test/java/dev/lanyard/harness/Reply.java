package dev.lanyard.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.net.http.HttpHeaders;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.util.StringUtils;
import org.springframework.web.util.HtmlUtils;

/** An HTTP response, with the assertions that most tests make. */
public record Reply(String url, int status, HttpHeaders headers, String body) {

    private static final Pattern REFRESH = Pattern.compile("http-equiv=\"refresh\" content=\"0; url=([^\"]*)\"");

    public String header(String name) {
        return headers.firstValue(name).orElse(null);
    }

    public List<String> cookies() {
        return headers.allValues("Set-Cookie");
    }

    public Map<String, Object> json() {
        return Values.parse(body);
    }

    /** Where a redirect or a forwarding page leads; null if nowhere. */
    public String destination() {
        Matcher refresh = REFRESH.matcher(body);
        String target = refresh.find() ? HtmlUtils.htmlUnescape(refresh.group(1)) : header("Location");
        return target == null || target.contains("://")
                ? target
                : URI.create(url).resolve(target).toString();
    }

    public Reply hasStatus(int expected) {
        assertThat(status).as("status of %s", StringUtils.truncate(body, 600)).isEqualTo(expected);
        return this;
    }

    public Reply isUser(String username) {
        assertThat(hasStatus(200).json().get("username")).isEqualTo(username);
        return this;
    }

    public Reply isAnonymous() {
        return isUser(null);
    }

    public Reply isProblem(int expected, String code) {
        assertThat(hasStatus(expected).json()).containsEntry("code", code);
        return this;
    }

    public Reply isRefusalPage(int expected, String code) {
        assertThat(hasStatus(expected).body).contains("<html", "<code>" + code + "</code>");
        return this;
    }

    public Reply isErrorPage(int expected, String code) {
        assertThat(hasStatus(expected).body).contains("<code>" + code + "</code>", "Try again");
        return this;
    }
}
