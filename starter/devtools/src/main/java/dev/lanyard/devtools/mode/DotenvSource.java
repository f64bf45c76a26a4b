package dev.lanyard.devtools.mode;

import dev.lanyard.devtools.dotenv.Dotenv;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.env.PropertySourceInfo;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** The variables of a .env file. Its type and the end of its name make Boot and Lanyard treat them as real ones. */
final class DotenvSource extends SystemEnvironmentPropertySource implements OriginLookup<String>, PropertySourceInfo {

    static final String NAME = "dotenv-" + StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;

    private final Path file;
    private final @Nullable String prefix;
    private final @Nullable InvalidSetting fault;

    private DotenvSource(
            Path file, Map<String, Object> variables, @Nullable String prefix, @Nullable InvalidSetting fault) {
        super(NAME, variables);
        this.file = file;
        this.prefix = prefix;
        this.fault = fault;
    }

    /** A fault is kept for later, since the application's own files may yet turn development mode off. */
    static DotenvSource read(Path file, @Nullable String prefix) {
        try {
            return new DotenvSource(file, new LinkedHashMap<>(Dotenv.read(file)), prefix, null);
        } catch (InvalidSetting fault) {
            return new DotenvSource(file, Map.of(), prefix, fault);
        }
    }

    Path file() {
        return file;
    }

    void requireReadable() {
        if (fault != null) {
            throw fault;
        }
    }

    /** Stops if Boot has acted on a variable already, so that dropping the file would leave half of it in force. */
    void requireNoTrace(String whyDropped) {
        for (String name : getPropertyNames()) {
            if (name.matches("(?i)spring[._](profiles|config|application[._]json).*")) {
                throw new InvalidSetting(
                        new InFile(name, file).toString(),
                        "it has taken effect, but the rest of the file cannot: development mode is off, since "
                                + LogText.escape(whyDropped) + ".",
                        "Make it a real variable, or remove it.");
            }
        }
    }

    @Override
    public @Nullable Origin getOrigin(String name) {
        return containsProperty(name) ? new InFile(resolvePropertyName(name), file) : null;
    }

    @Override
    public @Nullable String getPrefix() {
        return prefix;
    }

    private record InFile(String variable, Path file) implements Origin {
        @Override
        public String toString() {
            return variable + " in " + file;
        }
    }
}
