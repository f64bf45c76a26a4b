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
            if (properties.provider() && !Settings.namesAnIssuer(environment)) {
                DevProvider provider = DevProvider.start(environment.getProperty("spring.application.name", "your application"), properties);
                environment.getPropertySources().addFirst(new MapPropertySource("lanyardDevProvider", provider.settings()));
                beans.registerSingleton("lanyardDevProvider", provider);
            }
        };
    }

    @Bean
    Check lanyardDevSpellingCheck(ConfigurableEnvironment environment) {
        return new SpellingCheck(environment, DevProperties.class);
    }
}
