package dev.lanyard.integration.httpclient;

import dev.lanyard.ServiceTokens;
import dev.lanyard.TokenForwarding;
import dev.lanyard.outbound.TokenSender;
import dev.lanyard.support.DaemonThreads;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.WebOrigin;
import java.net.http.HttpClient;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.http.client.ClientHttpRequestFactoryBuilder;
import org.springframework.boot.http.client.HttpClientSettings;
import org.springframework.boot.http.client.HttpRedirects;
import org.springframework.boot.http.client.JdkClientHttpRequestFactoryBuilder;
import org.springframework.http.client.ClientHttpRequestFactory;
import org.springframework.http.client.InterceptingClientHttpRequestFactory;

/**
 * Spring Boot tells the JDK's HTTP client to follow redirects, and that client may take {@code Authorization} to any
 * host, where no interceptor sees it. Boot's other clients do not. So requests for the hosts that get our tokens use a
 * second JDK client, whose redirects {@link RedirectFollower} follows.
 */
final class JdkRedirectGuard implements BeanPostProcessor {
    private static final Logger log = LoggerFactory.getLogger(JdkRedirectGuard.class);

    private final ConfigurableListableBeanFactory beans;
    private final Supplier<Set<WebOrigin>> targets = Deferred.of(this::findTargets);

    JdkRedirectGuard(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (!(bean instanceof JdkClientHttpRequestFactoryBuilder jdk) || !beans.containsBeanDefinition(name)) {
            return bean;
        }
        // Somebody may inject it by that class.
        if (beans.getMergedBeanDefinition(name).getResolvableType().toClass()
                == JdkClientHttpRequestFactoryBuilder.class) {
            log.warn(
                    "The HTTP clients of the bean {} may take a token along when they follow a redirect to another host. "
                            + "Declare it as a ClientHttpRequestFactoryBuilder<?>, and Lanyard prevents that.",
                    name);
            return bean;
        }
        ClientHttpRequestFactoryBuilder<ClientHttpRequestFactory> guarded = settings -> build(jdk, settings);
        return guarded;
    }

    private ClientHttpRequestFactory build(JdkClientHttpRequestFactoryBuilder jdk, @Nullable HttpClientSettings given) {
        HttpClientSettings settings = given == null ? HttpClientSettings.defaults() : given;
        ClientHttpRequestFactory usual = jdk.build(settings);
        if (settings.redirects() == HttpRedirects.DONT_FOLLOW) {
            return usual;
        }
        Supplier<ClientHttpRequestFactory> careful = Deferred.of(() -> new InterceptingClientHttpRequestFactory(
                DaemonThreads.startingThreads(
                        () -> jdk.withHttpClientCustomizer(client -> client.followRedirects(HttpClient.Redirect.NEVER))
                                .build(settings)),
                List.of(new RedirectFollower())));
        return (uri, method) -> (targets.get().contains(WebOrigin.ofUrl(uri.toString())) ? careful.get() : usual)
                .createRequest(uri, method);
    }

    private Set<WebOrigin> findTargets() {
        Set<WebOrigin> found = new HashSet<>();
        for (Class<?> type : List.of(ServiceTokens.class, TokenForwarding.class)) {
            for (Object bean : beans.getBeansOfType(type).values()) {
                if (bean instanceof TokenSender sender) {
                    found.addAll(sender.targets());
                }
            }
        }
        return found;
    }
}
