package dev.lanyard.checkup;

import dev.lanyard.settings.LanyardProperties;
import dev.lanyard.settings.SettingFields;
import dev.lanyard.settings.Variable;
import dev.lanyard.support.Spelling;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.core.ResolvableType;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * Finds variables and system properties that nearly name a setting. An unknown name there cannot stop start-up as it
 * does in a file: Kubernetes sets LANYARD_PORT for a service of that name, and builds pass lanyard.version.
 */
public final class SpellingCheck implements Check {

    private static final String INDEX = "0";
    private static final String KEY = "*";
    private static final Pattern OWN_VARIABLES =
            Pattern.compile("(JWT_TRUSTED|OAUTH_COOKIE|OAUTH_INTERNAL|VALID_ORIGIN|UA_COOKIE).*");
    private static final Pattern KUBERNETES =
            Pattern.compile("LANYARD(_\\w+)?_(SERVICE_(HOST|PORT)\\w*|PORT(_[0-9]+_\\w+)?)");

    private static final Pattern DEV = Pattern.compile("LANYARD[._-]DEV[._-].+");

    private final ConfigurableEnvironment environment;
    private final @Nullable Class<?> devSettings;

    SpellingCheck(ConfigurableEnvironment environment) {
        this(environment, null);
    }

    /** With the devtools module's record, it checks the names under {@code lanyard.dev} and no others. */
    public SpellingCheck(ConfigurableEnvironment environment, @Nullable Class<?> devSettings) {
        this.environment = environment;
        this.devSettings = devSettings;
    }

    @Override
    public List<Finding> run() {
        List<Finding> findings = new ArrayList<>();
        for (PropertySource<?> source : environment.getPropertySources()) {
            boolean variables = source instanceof SystemEnvironmentPropertySource;
            if (source instanceof EnumerablePropertySource<?> known
                    && (variables
                            || source.getName().equals(StandardEnvironment.SYSTEM_PROPERTIES_PROPERTY_SOURCE_NAME))) {
                for (String name : known.getPropertyNames()) {
                    boolean dev = DEV.matcher(name.toUpperCase(Locale.ROOT)).matches();
                    String meant = dev == (devSettings != null) ? meantBy(name, variables) : null;
                    if (meant != null) {
                        findings.add(new Finding(
                                "misspelt-setting",
                                name,
                                (variables ? "The variable " : "The system property ") + name,
                                "It is no setting of Lanyard's, so its value is ignored.",
                                "Did you mean " + meant + "?"));
                    }
                }
            }
        }
        return findings;
    }

    private @Nullable String meantBy(String name, boolean variable) {
        String upper = name.toUpperCase(Locale.ROOT);
        if (OWN_VARIABLES.matcher(upper).matches()) {
            return Variable.names().anyMatch(upper::equals) ? null : nearest(upper, Variable.names(), 2);
        }
        if (!upper.matches("LANYARD[._-].+") || KUBERNETES.matcher(upper).matches()) {
            return null;
        }
        List<String> parts =
                List.of(upper.substring("LANYARD_".length()).split(variable ? "[_.\\[\\]]+" : "[.\\[\\]]+"));
        List<List<String>> settings = new ArrayList<>();
        if (devSettings == null) {
            collect(ResolvableType.forClass(LanyardProperties.class), List.of(), settings);
        } else {
            collect(ResolvableType.forClass(devSettings), List.of("DEV"), settings);
        }
        if (settings.stream().anyMatch(setting -> binds(String.join("_", parts), setting, variable))) {
            return null;
        }
        String written = String.join("_", parts);
        String prefixed = nearest(written, Variable.names(), 0);
        String property = nearest(
                written, settings.stream().map(setting -> fill(setting, parts)), Math.min(3, 1 + written.length() / 8));
        if (property == null) {
            return prefixed;
        }
        return variable
                ? "LANYARD_" + property.replace("-", "")
                : "lanyard." + property.toLowerCase(Locale.ROOT).replace('_', '.');
    }

    /** Boot reads a variable with all of a name's dashes left out, or with an underscore for each of them. */
    private static boolean binds(String written, List<String> setting, boolean variable) {
        String pattern = setting.stream()
                .map(part -> part.equals(INDEX) ? "[0-9]+" : part.equals(KEY) ? ".+" : part)
                .collect(Collectors.joining("_"));
        return written.replace("-", "").matches(pattern.replace("[0-9]", "\\d").replace("-", ""))
                || (variable && written.matches(pattern.replace("[0-9]", "\\d").replace('-', '_')));
    }

    /** A setting's name with the written index and key in it. */
    private static String fill(List<String> setting, List<String> written) {
        Iterator<String> numbers =
                written.stream().filter(part -> part.matches("[0-9]+")).iterator();
        return IntStream.range(0, setting.size())
                .mapToObj(i -> switch (setting.get(i)) {
                    case INDEX -> numbers.hasNext() ? numbers.next() : INDEX;
                    case KEY -> i < written.size() ? written.get(i) : "NAME";
                    default -> setting.get(i);
                })
                .collect(Collectors.joining("_"));
    }

    private static @Nullable String nearest(String written, Stream<String> names, int limit) {
        ToIntFunction<String> distance =
                name -> SettingFields.distance(Spelling.uniform(name), Spelling.uniform(written));
        return names.min(Comparator.comparingInt(distance))
                .filter(name -> distance.applyAsInt(name) <= limit)
                .orElse(null);
    }

    private static void collect(ResolvableType type, List<String> path, List<List<String>> settings) {
        Class<?> raw = type.toClass();
        if (raw.isRecord()) {
            for (RecordComponent field : raw.getRecordComponents()) {
                String name =
                        DataObjectPropertyName.toDashedForm(field.getName()).toUpperCase(Locale.ROOT);
                collect(ResolvableType.forType(field.getGenericType()), append(path, name), settings);
            }
        } else if (raw == Map.class) {
            collect(type.getGeneric(1), append(path, KEY), settings);
        } else {
            if (raw != List.class || !type.getGeneric(0).toClass().isRecord()) {
                settings.add(path);
            }
            if (raw == List.class) {
                collect(type.getGeneric(0), append(path, INDEX), settings);
            }
        }
    }

    private static List<String> append(List<String> path, String part) {
        return Stream.concat(path.stream(), Stream.of(part)).toList();
    }
}
