package dev.lanyard.outbound;

import dev.lanyard.ServiceTokens;
import dev.lanyard.issuer.IssuerContext;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.support.LogText;
import dev.lanyard.support.WebOrigin;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.springframework.http.client.ClientHttpRequestInterceptor;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.util.Assert;

/** The clients of the settings, by name. Making them calls nobody. */
public final class ServiceClients implements ServiceTokens, TokenSender {
    private final Map<String, ServiceClient> clients = new TreeMap<>();

    /** {@code hostsOfGroups} gives the origins of the base URLs of HTTP service client groups. */
    public ServiceClients(
            Map<String, ServiceClientProperties> settings,
            Function<List<String>, List<String>> hostsOfGroups,
            TrustedIssuers issuers,
            IssuerContext context,
            SecurityContextHolderStrategy contexts) {
        settings.forEach((name, properties) -> clients.put(
                name,
                new ServiceClient(
                        name, properties, hostsOfGroups.apply(properties.groupsOr(name)), issuers, context, contexts)));
    }

    @Override
    public ClientHttpRequestInterceptor interceptor(String client) {
        return named(client).interceptor();
    }

    @Override
    public String token(String client) {
        return named(client).token(null);
    }

    @Override
    public Set<WebOrigin> targets() {
        return clients.values().stream()
                .flatMap(client -> client.hosts().origins().stream())
                .collect(Collectors.toSet());
    }

    private ServiceClient named(String name) {
        ServiceClient client = clients.get(name);
        Assert.notNull(
                client,
                () -> "There is no client \"" + LogText.of(name) + "\" in lanyard.clients, only " + clients.keySet());
        return client;
    }
}
