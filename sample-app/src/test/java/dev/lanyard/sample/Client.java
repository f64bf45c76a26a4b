package dev.lanyard.sample;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.CookieManager;
import java.net.HttpCookie;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.springframework.web.util.HtmlUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** An HTTP client that keeps cookies and can walk through the development provider's login. */
final class Client {
    private static final Pattern FORWARD = Pattern.compile("http-equiv=\"refresh\" content=\"0; url=([^\"]+)\"");
    private static final Pattern FORM_TOKEN = Pattern.compile("name=\"form-token\" value=\"([^\"]+)\"");

    private final URI base;
    private final CookieManager cookies = new CookieManager();
    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .cookieHandler(cookies)
            .build();
    private final Map<String, String> headers = new HashMap<>();

    Client(String base) {
        this.base = URI.create(base + "/");
    }

    Client header(String name, String value) {
        headers.put(name, value);
        return this;
    }

    Client bearer(String token) {
        return header("Authorization", "Bearer " + token);
    }

    Answer get(String path) {
        return send(request(path));
    }

    Answer json(String method, String path, Object body) {
        return send(request(path)
                .header("Content-Type", "application/json")
                .method(
                        method,
                        HttpRequest.BodyPublishers.ofString(JsonMapper.shared().writeValueAsString(body))));
    }

    Answer form(String path, Map<String, String> fields) {
        String body = fields.entrySet().stream()
                .map(field -> field.getKey() + "=" + URLEncoder.encode(field.getValue(), UTF_8))
                .collect(Collectors.joining("&"));
        return send(request(path)
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString(body)));
    }

    /** Opens a page as a browser would, through redirects and forwarding pages. */
    Answer open(String path) {
        return follow(send(request(path).header("Accept", "text/html")));
    }

    Answer follow(Answer answer) {
        Matcher forward = FORWARD.matcher(answer.body());
        String next = forward.find() ? HtmlUtils.htmlUnescape(forward.group(1)) : answer.header("Location");
        return next == null ? answer : open(answer.uri().resolve(next).toString());
    }

    Client loggedInAs(String username) {
        Answer form = open("/dashboard");
        Matcher token = FORM_TOKEN.matcher(form.body());
        assertThat(token.find()).as("a login form in %s", form).isTrue();
        Answer page = follow(form(form.uri().toString(), Map.of("user", username, "form-token", token.group(1))));
        assertThat(page.uri()).as(page.body()).isEqualTo(base.resolve("/dashboard"));
        assertThat(page.status()).isEqualTo(200);
        return this;
    }

    Map<String, String> cookies() {
        return cookies.getCookieStore().get(base).stream()
                .collect(Collectors.toMap(HttpCookie::getName, HttpCookie::getValue));
    }

    Client withCookies(Map<String, String> copied) {
        return header("Cookie", copied.entrySet().stream().map(Object::toString).collect(Collectors.joining("; ")));
    }

    private HttpRequest.Builder request(String path) {
        HttpRequest.Builder request = HttpRequest.newBuilder(base.resolve(path)).timeout(Duration.ofMinutes(2));
        headers.forEach(request::header);
        return request;
    }

    private Answer send(HttpRequest.Builder request) {
        try {
            HttpResponse<String> response = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
            return new Answer(response.uri(), response.statusCode(), response.headers(), response.body());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }

    record Answer(URI uri, int status, HttpHeaders headers, String body) {
        String header(String name) {
            return headers.firstValue(name).orElse(null);
        }

        JsonNode json() {
            return JsonMapper.shared().readTree(body);
        }

        /** The value at a JSON pointer, which must exist. */
        String at(String pointer) {
            JsonNode value = json().at(pointer);
            assertThat(value.isValueNode())
                    .as("%s in %d %s", pointer, status, body)
                    .isTrue();
            return value.asString();
        }
    }
}
