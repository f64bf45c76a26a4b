package dev.lanyard.outbound;

import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.IssuerContext;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import dev.lanyard.support.ThrottledLog;
import dev.lanyard.support.WebOrigin;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpRequest;
import org.springframework.http.HttpStatus;
import org.springframework.http.client.ClientHttpRequestExecution;
import org.springframework.http.client.ClientHttpRequestInterceptor;
import org.springframework.http.client.ClientHttpResponse;
import org.springframework.http.client.support.HttpRequestWrapper;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/** One named client, which adds its token to requests for its hosts. */
final class ServiceClient implements ClientHttpRequestInterceptor {
    private final String name;
    private final String setting;
    private final boolean actsForCaller;
    private final Hosts hosts;
    private final TokenServers servers;
    private final TokenCache cache;
    private final TrustedIssuers issuers;
    private final SecurityContextHolderStrategy contexts;
    private final ThrottledLog otherHosts;

    /** {@code groupHosts} stand in where the settings list none. */
    ServiceClient(
            String name,
            ServiceClientProperties properties,
            List<String> groupHosts,
            TrustedIssuers issuers,
            IssuerContext context,
            SecurityContextHolderStrategy contexts) {
        this.name = LogText.of(name);
        this.setting = "lanyard.clients." + this.name;
        this.actsForCaller = properties.actsForCaller();
        this.hosts = Hosts.parse(properties.hosts().isEmpty() ? groupHosts : properties.hosts(), setting + ".hosts");
        this.servers = new TokenServers(properties, setting, issuers, context);
        this.cache = new TokenCache(
                new TokenRequester(properties, setting, context.clock()),
                context.providers().limits().retryInterval(),
                context.clock());
        this.issuers = issuers;
        this.contexts = contexts;
        this.otherHosts = new ThrottledLog(ServiceClient.class, context.clock());
    }

    Hosts hosts() {
        return hosts;
    }

    /** A client whose token the application sends by itself needs no hosts, so they are demanded only here. */
    ClientHttpRequestInterceptor interceptor() {
        if (hosts.origins().isEmpty()) {
            throw new InvalidSetting(
                    setting,
                    "\"hosts\" is missing, so no request would get its token.",
                    "List the service's host in \"hosts\", or give its HTTP service client group a base-url.");
        }
        return this;
    }

    String token(@Nullable String rejected) {
        try {
            if (!actsForCaller) {
                return cache.get(servers.configured(), null, rejected);
            }
            CallerToken caller = CallerToken.toExchange(contexts.getContext().getAuthentication(), issuers);
            return cache.get(servers.forCaller(caller), caller, rejected);
        } catch (TokenFailure failure) {
            throw failure.forClient(name);
        } catch (Refusal lookupFailed) {
            throw new TokenFailure("its issuer could not be looked up. " + lookupFailed.diagnosis()).forClient(name);
        }
    }

    @Override
    public ClientHttpResponse intercept(HttpRequest request, byte[] body, ClientHttpRequestExecution execution)
            throws IOException {
        if (request.getHeaders().containsHeader(HttpHeaders.AUTHORIZATION)) {
            return execution.execute(request, body);
        } else if (!hosts.include(request.getURI())) {
            return withoutToken(request, body, execution);
        }
        AtomicBoolean redirected = new AtomicBoolean();
        request.getAttributes().put(TokenSender.REDIRECTED, redirected);
        String token = token(null);
        ClientHttpResponse response = execution.execute(withToken(request, token), body);
        if (!isUnauthorized(response) || redirected.get()) {
            return response;
        }
        String renewed;
        try {
            renewed = token(token);
        } catch (RuntimeException e) {
            response.close();
            throw e;
        }
        if (renewed.equals(token)) {
            return response;
        }
        response.close();
        return execution.execute(withToken(request, renewed), body);
    }

    private ClientHttpResponse withoutToken(HttpRequest request, byte[] body, ClientHttpRequestExecution execution)
            throws IOException {
        ClientHttpResponse response = execution.execute(request, body);
        if (isUnauthorized(response)) {
            otherHosts.warn(() -> WebOrigin.ofUrl(request.getURI().toString())
                    + " answered 401. It did not get the token of the client \"" + name + "\", because " + setting
                    + ".hosts has only " + hosts.origins() + ".");
        }
        return response;
    }

    private static boolean isUnauthorized(ClientHttpResponse response) throws IOException {
        return response.getStatusCode().isSameCodeAs(HttpStatus.UNAUTHORIZED);
    }

    // A copy, so that an earlier interceptor that repeats or redirects its request does not take the token along.
    static HttpRequest withToken(HttpRequest request, String token) {
        HttpHeaders headers = HttpHeaders.copyOf(request.getHeaders());
        headers.setBearerAuth(token);
        return new HttpRequestWrapper(request) {
            @Override
            public HttpHeaders getHeaders() {
                return headers;
            }
        };
    }
}
