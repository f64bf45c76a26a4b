package dev.lanyard.devtools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.support.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.CookieManager;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.springframework.web.util.HtmlUtils;

/** An HTTP client that keeps cookies, follows a login and fills in forms. */
final class Browser {

    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .cookieHandler(new CookieManager())
            .build();
    private final String base;

    Browser(String base) {
        this.base = base;
    }

    Page get(String path, String... headers) {
        return send(request(path, headers));
    }

    Page post(String path, Map<String, String> form, String... headers) {
        return send(request(path, headers)
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString(form.entrySet().stream()
                        .map(field -> field.getKey() + "=" + URLEncoder.encode(field.getValue(), UTF_8))
                        .collect(Collectors.joining("&")))));
    }

    Page open(String path) {
        return follow(get(path, "Accept", "text/html,*/*;q=0.8"));
    }

    Page follow(Page page) {
        String next = page.body().contains("http-equiv=\"refresh\"")
                ? page.find("content=\"0; url=([^\"]+)")
                : page.header("Location");
        return next == null ? page : open(page.response().uri().resolve(next).toString());
    }

    /** Posts a page's form back to it. */
    Page submit(Page page, String... namesAndValues) {
        Map<String, String> form = new HashMap<>(Map.of("form-token", page.formToken()));
        for (int i = 0; i < namesAndValues.length; i += 2) {
            form.put(namesAndValues[i], namesAndValues[i + 1]);
        }
        return follow(post(page.url(), form));
    }

    Page logIn(String path, String username) {
        return submit(open(path), "user", username);
    }

    private HttpRequest.Builder request(String path, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(path.startsWith("/") ? base + path : path))
                .timeout(Duration.ofMinutes(2));
        return headers.length == 0 ? request : request.headers(headers);
    }

    private Page send(HttpRequest.Builder request) {
        try {
            return new Page(http.send(request.build(), HttpResponse.BodyHandlers.ofString()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }

    record Page(HttpResponse<String> response) {
        int status() {
            return response.statusCode();
        }

        String url() {
            return response.uri().toString();
        }

        String body() {
            return response.body();
        }

        String header(String name) {
            return response.headers().firstValue(name).orElse(null);
        }

        /** What a reader sees, on one line. */
        String text() {
            return HtmlUtils.htmlUnescape(body().replaceAll("(?s)<tr [^>]* hidden>.*?</tr>", "")
                            .replaceAll("<[^>]*>", " "))
                    .replaceAll("\\s+", " ");
        }

        String find(String regex) {
            Matcher match = Pattern.compile(regex).matcher(body());
            assertThat(match.find()).as("%s in %d %s", regex, status(), body()).isTrue();
            return HtmlUtils.htmlUnescape(match.group(1));
        }

        String formToken() {
            return find("name=\"form-token\" value=\"([^\"]+)");
        }

        Map<String, Object> json() {
            return Json.parse(body());
        }
    }
}
