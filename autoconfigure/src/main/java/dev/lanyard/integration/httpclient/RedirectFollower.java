package dev.lanyard.integration.httpclient;

import dev.lanyard.outbound.TokenSender;
import dev.lanyard.support.WebOrigin;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpRequest;
import org.springframework.http.client.ClientHttpRequestExecution;
import org.springframework.http.client.ClientHttpRequestInterceptor;
import org.springframework.http.client.ClientHttpResponse;

/** Follows redirects as the JDK's client does, but drops the credentials for good once the origin changes. */
final class RedirectFollower implements ClientHttpRequestInterceptor {
    private static final int MAX_REDIRECTS = 5;
    private static final int SEE_OTHER = 303;
    private static final Set<Integer> POST_BECOMES_GET = Set.of(301, 302);
    private static final Set<Integer> REDIRECTS = Set.of(301, 302, SEE_OTHER, 307, 308);

    @Override
    public ClientHttpResponse intercept(HttpRequest first, byte[] firstBody, ClientHttpRequestExecution execution)
            throws IOException {
        HttpRequest request = first;
        byte[] body = firstBody;
        for (int followed = 0; ; followed++) {
            ClientHttpResponse response = execution.execute(request, body);
            int status = response.getStatusCode().value();
            URI target =
                    followed < MAX_REDIRECTS && REDIRECTS.contains(status) ? target(request.getURI(), response) : null;
            if (target == null) {
                return response;
            }
            response.close();
            HttpHeaders headers = HttpHeaders.copyOf(request.getHeaders());
            boolean leaves = !Objects.equals(
                    WebOrigin.ofUrl(target.toString()),
                    WebOrigin.ofUrl(request.getURI().toString()));
            if (leaves) {
                List.of(HttpHeaders.AUTHORIZATION, HttpHeaders.COOKIE, HttpHeaders.HOST)
                        .forEach(headers::remove);
            }
            HttpMethod method = methodAfter(status, request.getMethod());
            boolean done = !method.equals(request.getMethod());
            if (done) {
                body = new byte[0];
                List.of(HttpHeaders.CONTENT_LENGTH, HttpHeaders.CONTENT_TYPE).forEach(headers::remove);
            }
            // A new token would not help, or the service has acted on the request and must not get it again.
            if ((leaves || done)
                    && first.getAttributes().get(TokenSender.REDIRECTED) instanceof AtomicBoolean redirected) {
                redirected.set(true);
            }
            request = new Hop(method, target, headers, first.getAttributes());
        }
    }

    private static HttpMethod methodAfter(int status, HttpMethod method) {
        boolean get = status == SEE_OTHER
                ? !method.equals(HttpMethod.HEAD)
                : POST_BECOMES_GET.contains(status) && method.equals(HttpMethod.POST);
        return get ? HttpMethod.GET : method;
    }

    /** Null for a location that is missing, is not an http(s) URL, or leads from https to http. */
    private static @Nullable URI target(URI from, ClientHttpResponse response) {
        String location = response.getHeaders().getFirst(HttpHeaders.LOCATION);
        if (location == null) {
            return null;
        }
        URI target;
        try {
            // URI.resolve predates RFC 3986, and gets a bare query and an empty path wrong.
            String path = from.getRawPath().isEmpty() ? "/" : from.getRawPath();
            String base = from.getScheme() + "://" + from.getRawAuthority() + path;
            target = location.startsWith("?")
                    ? URI.create(base + location)
                    : URI.create(base).resolve(location);
        } catch (IllegalArgumentException e) {
            return null;
        }
        boolean safe =
                "https".equalsIgnoreCase(target.getScheme()) || from.getScheme().equalsIgnoreCase(target.getScheme());
        return safe && target.getHost() != null ? target : null;
    }

    /** The request that follows a redirect. */
    private static final class Hop implements HttpRequest {
        private final HttpMethod method;
        private final URI uri;
        private final HttpHeaders headers;
        private final Map<String, Object> attributes;

        Hop(HttpMethod method, URI uri, HttpHeaders headers, Map<String, Object> attributes) {
            this.method = method;
            this.uri = uri;
            this.headers = headers;
            this.attributes = attributes;
        }

        @Override
        public HttpMethod getMethod() {
            return method;
        }

        @Override
        public URI getURI() {
            return uri;
        }

        @Override
        public HttpHeaders getHeaders() {
            return headers;
        }

        @Override
        public Map<String, Object> getAttributes() {
            return attributes;
        }
    }
}
