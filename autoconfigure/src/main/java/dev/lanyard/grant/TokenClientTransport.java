package dev.lanyard.grant;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.lanyard.provider.ProviderFault;
import dev.lanyard.support.Json;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.MediaType;
import org.springframework.http.client.ClientHttpResponse;
import org.springframework.http.client.SimpleClientHttpRequestFactory;
import org.springframework.http.converter.FormHttpMessageConverter;
import org.springframework.security.oauth2.core.OAuth2AuthorizationException;
import org.springframework.security.oauth2.core.endpoint.OAuth2AccessTokenResponse;
import org.springframework.security.oauth2.core.http.converter.OAuth2AccessTokenResponseHttpMessageConverter;
import org.springframework.web.client.RestClient;

/**
 * Runs Spring Security's token clients on our bounded HTTP client and client authentication. {@code RestClient} logs a
 * form at DEBUG, so codes and tokens are added to the form only by whoever sends it.
 */
public final class TokenClientTransport {

    /** For values that Spring insists on and that are never sent. */
    public static final String PLACEHOLDER = "http://provider.invalid";

    // Spring's clients are costly to make, and so are shared. They pass nothing from a call to its HTTP request, which
    // they send on the caller's thread.
    private static final ThreadLocal<Function<String, Map<String, Object>>> SENDER = new ThreadLocal<>();

    private TokenClientTransport() {}

    /** A client that works only inside {@link #call}. */
    public static RestClient restClient(OAuth2AccessTokenResponseHttpMessageConverter responses) {
        return RestClient.builder()
                .requestFactory(new SimpleClientHttpRequestFactory())
                .requestInterceptor((request, body, unused) ->
                        new JsonResponse(Json.write(requireNonNull(SENDER.get()).apply(new String(body, UTF_8)))))
                .configureMessageConverters(converters -> converters
                        .addCustomConverter(new FormHttpMessageConverter())
                        .addCustomConverter(responses))
                .build();
    }

    /** Runs a token client. The sender posts the form that the client wrote, and gives the provider's answer. */
    public static OAuth2AccessTokenResponse call(
            Supplier<OAuth2AccessTokenResponse> client, Function<String, Map<String, Object>> sender) {
        SENDER.set(sender);
        try {
            return client.get();
        } catch (OAuth2AuthorizationException e) {
            throw noBearerToken();
        } finally {
            SENDER.remove();
        }
    }

    /** The fault of an answer that cannot be used. */
    public static ProviderFault noBearerToken() {
        return new ProviderFault("its token endpoint's answer holds no bearer access token");
    }

    private record JsonResponse(String json) implements ClientHttpResponse {

        @Override
        public HttpStatusCode getStatusCode() {
            return HttpStatus.OK;
        }

        @Override
        public String getStatusText() {
            return HttpStatus.OK.getReasonPhrase();
        }

        @Override
        public HttpHeaders getHeaders() {
            HttpHeaders headers = new HttpHeaders();
            headers.setContentType(MediaType.APPLICATION_JSON);
            return headers;
        }

        @Override
        public InputStream getBody() {
            return new ByteArrayInputStream(json.getBytes(UTF_8));
        }

        @Override
        public void close() {}
    }
}
