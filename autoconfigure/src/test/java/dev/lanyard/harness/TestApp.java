package dev.lanyard.harness;

import dev.lanyard.checkup.Checkup;
import dev.lanyard.checkup.Finding;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.web.context.support.StandardServletEnvironment;

/** A real application on a loopback port, with {@link Routes}, configured as a user would configure it. */
public final class TestApp implements AutoCloseable {

    public final ConfigurableApplicationContext context;
    public final String url;

    private TestApp(ConfigurableApplicationContext context) {
        this.context = context;
        this.url = "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port")
                + context.getEnvironment().getProperty("server.servlet.context-path", "");
    }

    public static Builder on(Clock clock) {
        return new Builder(clock);
    }

    public Reply get(String path, String... headers) {
        return new Browser().get(url + path, headers);
    }

    public Reply as(String token) {
        return as(token, "/me");
    }

    public Reply as(String token, String path) {
        return get(path, "Authorization", "Bearer " + token);
    }

    /** A browser that has logged in through {@code /dashboard}. */
    public Browser login() {
        Browser browser = new Browser();
        browser.visit(url + "/dashboard").hasStatus(200);
        return browser;
    }

    /** The ids of the check-up's findings. */
    public List<String> findings() {
        return bean(Checkup.class).findings().stream().map(Finding::id).toList();
    }

    public <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    @Override
    public void close() {
        context.close();
    }

    @EnableAutoConfiguration
    static class Application {}

    public static final class Builder {

        private final Map<String, Object> variables = new LinkedHashMap<>();
        private final Map<String, Object> properties = Values.map(
                "server.address",
                "127.0.0.1",
                "server.port",
                "0",
                "server.shutdown",
                "immediate",
                "spring.main.banner-mode",
                "off",
                "logging.level.root",
                "warn");
        private final List<Class<?>> sources = new ArrayList<>(List.of(Application.class, Routes.class));
        private final Map<String, Object> beans = new LinkedHashMap<>();
        // Left out unless asked for, as if they were not on the classpath.
        private final Map<String, String> optional = new HashMap<>(Map.of(
                "gateway",
                ".*\\.(cloud|gateway)\\..*",
                "mcp",
                ".*\\.(ai|mcp)\\..*",
                "boot-oauth2",
                ".*\\.boot\\.security\\.oauth2\\..*",
                "actuator",
                "(?i).*(actuat|micrometer|health).*",
                "redis",
                ".*\\.boot\\.data\\.(?!rest).*",
                "data-rest",
                "(?i).*(data\\.?rest|hateoas).*",
                "graphql",
                ".*\\.graphql\\..*",
                "jersey",
                ".*\\.jersey\\..*",
                "websocket",
                ".*\\.websocket\\..*",
                "springdoc",
                "(?i).*(springdoc|openapi).*"));

        private Builder(Clock clock) {
            optional.put("thymeleaf", ".*\\.thymeleaf\\..*");
            optional.put("http-clients", ".*\\.boot\\.(restclient|http\\.client)\\..*");
            beans.put("lanyardClock", clock);
        }

        /** Environment variables, as alternating names and values. */
        public Builder env(Object... pairs) {
            Values.change(variables, pairs);
            return this;
        }

        /** Properties, as from a file. */
        public Builder properties(Object... pairs) {
            Values.change(properties, pairs);
            return this;
        }

        /** Trusts a provider, and logs in there with encrypted cookies. */
        public Builder loginAt(TestProvider provider) {
            return env(
                    "OAUTH_URLS",
                    provider.iss,
                    "OAUTH_COOKIE_CLIENT_ID",
                    TestProvider.CLIENT_ID,
                    "OAUTH_COOKIE_CLIENT_SECRET",
                    TestProvider.CLIENT_SECRET,
                    "OAUTH_COOKIE_SECRET",
                    SharedCookies.SECRET);
        }

        public Builder with(Class<?>... classes) {
            sources.addAll(List.of(classes));
            return this;
        }

        public Builder bean(String name, Object bean) {
            beans.put(name, bean);
            return this;
        }

        /** Turns on the auto-configuration of an optional library. */
        public Builder enable(String name) {
            optional.remove(name);
            return this;
        }

        public TestApp start() {
            StandardEnvironment environment = properties.containsKey("spring.main.web-application-type")
                    ? new StandardEnvironment()
                    : new StandardServletEnvironment();
            String system = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
            environment.getPropertySources().replace(system, new SystemEnvironmentPropertySource(system, variables));
            properties.put(
                    "spring.autoconfigure.exclude",
                    ImportCandidates.load(AutoConfiguration.class, null).getCandidates().stream()
                            .filter(name -> optional.values().stream().anyMatch(name::matches))
                            .collect(Collectors.joining(",")));
            environment.getPropertySources().addLast(new MapPropertySource("test", properties));
            SpringApplication application = new SpringApplication(sources.toArray(Class[]::new));
            application.setEnvironment(environment);
            application.setRegisterShutdownHook(false);
            application.addInitializers(context -> beans.forEach(context.getBeanFactory()::registerSingleton));
            return new TestApp(application.run());
        }
    }
}
