package dev.lanyard.integration.httpclient;

import dev.lanyard.ServiceTokens;
import dev.lanyard.outbound.ServiceClientProperties;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import dev.lanyard.support.WebOrigin;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.env.Environment;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.support.RestClientHttpServiceGroupConfigurer;

/** Adds each client's interceptor to its HTTP service client groups. */
final class ServiceGroups implements RestClientHttpServiceGroupConfigurer {
    private final Map<String, ServiceClientProperties> clients;
    private final Map<String, String> clientByGroup = new HashMap<>();
    private final ServiceTokens tokens;

    ServiceGroups(Map<String, ServiceClientProperties> clients, ServiceTokens tokens) {
        this.clients = clients;
        this.tokens = tokens;
        clients.forEach((name, client) -> client.groupsOr(name).forEach(group -> {
            String other = clientByGroup.put(group, name);
            if (other != null && !other.equals(name)) {
                throw new InvalidSetting(
                        setting(name),
                        "the group \"" + LogText.of(group) + "\" belongs to the client \"" + LogText.of(other)
                                + "\" as well.",
                        "Give each group one client. A client without \"groups\" has the group of its own name.");
            }
        }));
    }

    /** The origins of the base URLs that Spring Boot's settings give these groups. */
    static List<String> hostsOf(List<String> groups, Environment environment) {
        Binder binder = Binder.get(environment);
        return groups.stream()
                .map(group -> ConfigurationPropertyName.adapt("spring.http.serviceclient." + group + ".base-url", '.'))
                .map(name -> binder.bind(name, Bindable.of(String.class)).orElse(""))
                .map(url -> WebOrigin.ofUrl(String.valueOf(url).strip()))
                .filter(Objects::nonNull)
                .filter(WebOrigin::isHttp)
                .map(WebOrigin::toString)
                .toList();
    }

    @Override
    public void configureGroups(Groups<RestClient.Builder> groups) {
        Set<String> known = new TreeSet<>();
        groups.forEachClient((group, builder) -> {
            known.add(group.name());
            String client = clientByGroup.get(group.name());
            if (client != null) {
                builder.requestInterceptor(tokens.interceptor(client));
            }
        });
        clients.forEach((name, client) -> client.groups().forEach(group -> {
            if (!known.contains(group)) {
                throw new InvalidSetting(
                        setting(name),
                        "there is no group \"" + LogText.of(group) + "\" that uses RestClient.",
                        "Use one of " + known + ".");
            }
        }));
    }

    private static String setting(String client) {
        return "lanyard.clients." + LogText.of(client) + ".groups";
    }
}
