package dev.lanyard.outbound;

import dev.lanyard.TokenForwarding;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.support.WebOrigin;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpRequest;
import org.springframework.http.client.ClientHttpRequestExecution;
import org.springframework.http.client.ClientHttpResponse;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/** Adds the caller's token to outgoing requests, for listed hosts only. */
public final class TokenForwarder implements TokenForwarding, TokenSender {
    private final Hosts hosts;
    private final Supplier<TrustedIssuers> issuers;
    private final SecurityContextHolderStrategy contexts;

    public TokenForwarder(
            List<String> hosts, Supplier<TrustedIssuers> issuers, SecurityContextHolderStrategy contexts) {
        this.issuers = issuers;
        this.hosts = Hosts.parse(hosts, "lanyard.forward-token-to");
        this.contexts = contexts;
    }

    @Override
    public Set<WebOrigin> targets() {
        return hosts.origins();
    }

    @Override
    public ClientHttpResponse intercept(HttpRequest request, byte[] body, ClientHttpRequestExecution execution)
            throws IOException {
        if (hosts.include(request.getURI()) && !request.getHeaders().containsHeader(HttpHeaders.AUTHORIZATION)) {
            String token = CallerToken.toForward(contexts.getContext().getAuthentication(), issuers.get());
            if (token != null) {
                return execution.execute(ServiceClient.withToken(request, token), body);
            }
        }
        return execution.execute(request, body);
    }
}
