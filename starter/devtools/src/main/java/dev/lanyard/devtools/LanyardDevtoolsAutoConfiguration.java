package dev.lanyard.devtools;

import org.springframework.core.env.AbstractEnvironment;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import dev.lanyard.checkup.Check;
import org.springframework.context.annotation.Conditional;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.EnumerablePropertySource;
import java.util.HashMap;
import org.springframework.context.annotation.Import;
import dev.lanyard.autoconfigure.LanyardAutoConfiguration;
import java.util.Map;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import java.util.regex.Pattern;
import java.util.function.Predicate;
import org.springframework.core.env.PropertySource;
import dev.lanyard.route.RoutePolicy;
import dev.lanyard.settings.Settings;
import dev.lanyard.checkup.SpellingCheck;
import java.util.stream.Stream;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import dev.lanyard.devtools.console.ConsoleConfiguration;
import dev.lanyard.devtools.mode.DevMode;
import dev.lanyard.devtools.mode.DevProperties;
import dev.lanyard.devtools.provider.DevProvider;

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
            if (properties.provider() && !Settings.namesAnIssuer(withoutSigner(environment))) {
                DevProvider provider = DevProvider.start(environment.getProperty("spring.application.name", "your application"), properties);
                environment.getPropertySources().addFirst(new MapPropertySource("lanyardDevProvider", provider.settings()));
                beans.registerSingleton("lanyardDevProvider", provider);
            }
        };
    }

    /** An application that signs tokens of its own still has no provider to log in at. */
    private static ConfigurableEnvironment withoutSigner(ConfigurableEnvironment environment) {
        Predicate<String> signer = Pattern.compile("(?i)lanyard[._]signer[._]").asPredicate();
        MutablePropertySources sources = new MutablePropertySources(environment.getPropertySources());
        for (PropertySource<?> source : environment.getPropertySources()) {
            if (source instanceof EnumerablePropertySource<?> known && Stream.of(known.getPropertyNames()).anyMatch(signer)) {
                Map<String, Object> rest = new HashMap<>();
                Stream.of(known.getPropertyNames()).filter(signer.negate()).forEach(name -> rest.computeIfAbsent(name, known::getProperty));
                sources.replace(source.getName(), source instanceof SystemEnvironmentPropertySource ? new SystemEnvironmentPropertySource(source.getName(), rest) : new MapPropertySource(source.getName(), rest));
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
