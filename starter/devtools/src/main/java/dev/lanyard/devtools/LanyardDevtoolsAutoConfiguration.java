package dev.lanyard.devtools;

import dev.lanyard.IssuerLookup;
import dev.lanyard.autoconfigure.LanyardAutoConfiguration;
import dev.lanyard.checkup.Check;
import dev.lanyard.checkup.SpellingCheck;
import dev.lanyard.devtools.console.ConsoleConfiguration;
import dev.lanyard.devtools.mode.DevMode;
import dev.lanyard.devtools.mode.DevProperties;
import dev.lanyard.devtools.provider.DevProvider;
import dev.lanyard.route.RoutePolicy;
import dev.lanyard.settings.Settings;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** Sets up the provider and the console, in development mode and nowhere else. */
@AutoConfiguration(after = LanyardAutoConfiguration.class)
@Conditional(DevMode.IsOn.class)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnBean(RoutePolicy.class)
@Import(ConsoleConfiguration.class)
public final class LanyardDevtoolsAutoConfiguration {

    LanyardDevtoolsAutoConfiguration() {}

    /** Runs once every property source is known, and before Lanyard reads its settings. */
    @Bean
    static BeanFactoryPostProcessor lanyardDevProviderStarter(ConfigurableEnvironment environment) {
        return beans -> {
            DevProperties properties = DevProperties.of(environment);
            if (properties.provider()
                    && beans.getBeanNamesForType(IssuerLookup.class, true, false).length == 0
                    && !Settings.namesAnIssuer(withoutSigner(environment))) {
                DevProvider provider = DevProvider.start(
                        environment.getProperty("spring.application.name", "your application"), properties);
                environment
                        .getPropertySources()
                        .addFirst(new MapPropertySource("lanyardDevProvider", provider.settings()));
                beans.registerSingleton("lanyardDevProvider", provider);
            }
        };
    }

    /** An application that signs tokens of its own still has no provider to log in at. */
    private static ConfigurableEnvironment withoutSigner(ConfigurableEnvironment environment) {
        Predicate<String> signer = Pattern.compile("(?i)lanyard[._]signer[._]").asPredicate();
        MutablePropertySources sources = new MutablePropertySources(environment.getPropertySources());
        for (PropertySource<?> source : environment.getPropertySources()) {
            if (source instanceof EnumerablePropertySource<?> known
                    && Stream.of(known.getPropertyNames()).anyMatch(signer)) {
                Map<String, Object> rest = new HashMap<>();
                Stream.of(known.getPropertyNames())
                        .filter(signer.negate())
                        .forEach(name -> rest.computeIfAbsent(name, known::getProperty));
                sources.replace(
                        source.getName(),
                        source instanceof SystemEnvironmentPropertySource
                                ? new SystemEnvironmentPropertySource(source.getName(), rest)
                                : new MapPropertySource(source.getName(), rest));
            }
        }
        ConfigurableEnvironment view = new AbstractEnvironment(sources) {};
        ConfigurationPropertySources.attach(view);
        return view;
    }

    @Bean
    Check lanyardDevSpellingCheck(ConfigurableEnvironment environment) {
        return new SpellingCheck(environment, DevProperties.class);
    }
}
