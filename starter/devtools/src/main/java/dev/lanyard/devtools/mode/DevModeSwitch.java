package dev.lanyard.devtools.mode;

import static java.util.Objects.requireNonNull;

import dev.lanyard.support.LogText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.logging.Log;
import org.springframework.boot.EnvironmentPostProcessor;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.context.config.ConfigDataEnvironmentPostProcessor;
import org.springframework.boot.logging.DeferredLogFactory;
import org.springframework.core.Ordered;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.PropertySource;

/** Turns development mode on or off once the application's files have been read, and says which and why. */
final class DevModeSwitch implements EnvironmentPostProcessor, Ordered {

    private final Log log;

    DevModeSwitch(DeferredLogFactory logs) {
        this.log = logs.getLog(DevMode.class);
    }

    @Override
    public void postProcessEnvironment(ConfigurableEnvironment environment, SpringApplication application) {
        apply(Launch.of(application), environment);
    }

    void apply(Launch launch, ConfigurableEnvironment environment) {
        DevMode mode = DevMode.decide(launch, environment);
        MutablePropertySources sources = environment.getPropertySources();
        if (!mode.on()) {
            if (sources.remove(DotenvSource.NAME) instanceof DotenvSource dotenv) {
                dotenv.requireNoTrace(requireNonNull(mode.reason()));
                log.info("Ignored " + LogText.escape(dotenv.file().toString()));
            }
            log.info("Lanyard's development mode is off: " + LogText.escape(requireNonNull(mode.reason())) + ".");
            return;
        }
        if (mode.reason() != null) {
            log.warn("""


                    %1$s
                      LANYARD'S DEVELOPMENT MODE IS FORCED ON by lanyard.dev.force, although
                      %2$s.
                      Whoever can call from this machine can read the console and, unless an issuer is set,
                      log in as any development user without a password. NEVER DO THIS IN PRODUCTION.
                    %1$s
                    """.formatted("*".repeat(90), LogText.escape(mode.reason())));
        }
        if (sources.get(DotenvSource.NAME) instanceof DotenvSource dotenv) {
            dotenv.requireReadable();
            // Spring's own reading of the file, by spring.config.import, is the one that gets it wrong.
            sources.stream()
                    .filter(source -> isImportOf(dotenv.file(), source))
                    .map(PropertySource::getName)
                    .toList()
                    .forEach(sources::remove);
            log.info("Read " + dotenv.getPropertyNames().length + " variables from "
                    + LogText.escape(dotenv.file().toString()));
        }
        DevMode.mark(environment);
    }

    private static boolean isImportOf(Path file, PropertySource<?> source) {
        Matcher imported =
                Pattern.compile("Config resource 'file \\[(.*?\\.env)]'").matcher(source.getName());
        try {
            return imported.lookingAt() && Files.isSameFile(file, Path.of(imported.group(1)));
        } catch (IOException gone) {
            return false;
        }
    }

    @Override
    public int getOrder() {
        return ConfigDataEnvironmentPostProcessor.ORDER + 1;
    }
}
