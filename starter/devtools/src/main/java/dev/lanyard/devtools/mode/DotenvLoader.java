package dev.lanyard.devtools.mode;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.EnvironmentPostProcessor;
import org.springframework.boot.SpringApplication;
import org.springframework.core.Ordered;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.StandardEnvironment;

/** Adds the project's .env before Boot reads any other file, so that it can choose profiles as a real variable can. */
final class DotenvLoader implements EnvironmentPostProcessor, Ordered {

    @Override
    public void postProcessEnvironment(ConfigurableEnvironment environment, SpringApplication application) {
        load(Launch.of(application), environment, application.getEnvironmentPrefix());
    }

    static void load(Launch launch, ConfigurableEnvironment environment, @Nullable String prefix) {
        Path project = launch.project();
        // Even a test that asks for the provider must not depend on one developer's file.
        Path file = project == null || launch.inTest() ? null : ProjectFolder.dotenvOf(project);
        if (file == null || !DevMode.decide(launch, environment).on()) {
            return;
        }
        MutablePropertySources sources = environment.getPropertySources();
        if (sources.contains(StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME)) {
            sources.addAfter(
                    StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME, DotenvSource.read(file, prefix));
        } else {
            sources.addLast(DotenvSource.read(file, prefix));
        }
    }

    /** After Boot's random values, which go right below the real variables, and before its SPRING_APPLICATION_JSON. */
    @Override
    public int getOrder() {
        return Ordered.HIGHEST_PRECEDENCE + 2;
    }
}
