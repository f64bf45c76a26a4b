package dev.lanyard.settings;

import static dev.lanyard.support.Spelling.uniform;

import dev.lanyard.support.InvalidSetting;
import java.lang.reflect.RecordComponent;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.ResolvableType;

/** The fields of the settings records, for refusing unknown ones: a misspelt "audiences" would accept every audience. */
public final class SettingFields {

    /** The devtools module checks these names. Where it is absent, as in production, they mean nothing. */
    public static final ConfigurationPropertyName DEV = ConfigurationPropertyName.of("lanyard.dev");

    private SettingFields() {}

    /** Finds a field in any letter case, with or without dashes and underscores, or stops start-up. */
    static RecordComponent find(Class<?> type, String written, String setting) {
        List<RecordComponent> fields = List.of(type.getRecordComponents());
        RecordComponent nearest = Collections.min(
                fields, Comparator.comparingInt(field -> distance(uniform(field.getName()), uniform(written))));
        if (uniform(nearest.getName()).equals(uniform(written))) {
            return nearest;
        }
        // A key that is really a secret, from JSON with a colon in the wrong place, is not repeated.
        String shown = written.matches("[A-Za-z_-]{1,24}")
                ? "\"" + written + "\" is not a known field."
                : "it has an unknown field.";
        throw new InvalidSetting(
                setting,
                shown,
                "Did you mean \"" + nearest.getName() + "\"? The fields are "
                        + fields.stream().map(RecordComponent::getName).collect(Collectors.joining(", ")) + ".");
    }

    /** Walks a property's name down from {@link LanyardProperties}. */
    static void check(ConfigurationPropertyName name) {
        if (!DEV.equals(name) && !DEV.isAncestorOf(name)) {
            check(name, 1, LanyardProperties.class);
        }
    }

    /** Walks what follows a name's first {@code skipped} elements down from a record. */
    public static void check(ConfigurationPropertyName name, int skipped, Class<?> root) {
        ResolvableType type = ResolvableType.forClass(root);
        for (int i = skipped; i < name.getNumberOfElements(); i++) {
            Class<?> raw = type.toClass();
            if (raw.isRecord()) {
                type = ResolvableType.forType(
                        find(raw, name.getElement(i, ConfigurationPropertyName.Form.ORIGINAL), name.toString())
                                .getGenericType());
            } else if (raw == List.class && name.isNumericIndex(i)) {
                type = type.getGeneric(0);
            } else if (raw == Map.class && type.getGeneric(1).toClass().isRecord()) {
                type = type.getGeneric(1);
            } else if (raw == Map.class) {
                return;
            } else {
                throw new InvalidSetting(
                        name.toString(),
                        name.chop(i) + " has no such part.",
                        raw == List.class
                                ? "It is a list: write " + name.chop(i)
                                        + "[0]. In YAML, quote an item that has a colon."
                                : "Give it one plain value. In YAML, put JSON in quotes.");
            }
        }
    }

    public static int distance(String from, String to) {
        int[] row = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 1; i <= from.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= to.length(); j++) {
                int replaced = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[to.length()];
    }
}
