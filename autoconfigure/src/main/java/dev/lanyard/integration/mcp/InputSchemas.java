package dev.lanyard.integration.mcp;

import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Takes arguments out of a tool's JSON schema. */
final class InputSchemas {
    private static final String DEFINITIONS = "$defs";
    private static final String REFERENCE = "#/$defs/";

    private InputSchemas() {}

    static Map<String, Object> without(Map<String, Object> schema, Set<String> names) {
        Map<String, Object> copy = new LinkedHashMap<>(schema);
        if (schema.get("properties") instanceof Map<?, ?> properties) {
            Map<Object, Object> kept = new LinkedHashMap<>(properties);
            kept.keySet().removeAll(names);
            copy.put("properties", kept);
        }
        if (schema.get("required") instanceof List<?> required) {
            copy.put(
                    "required",
                    required.stream().filter(name -> !names.contains(name)).toList());
        }
        if (copy.remove(DEFINITIONS) instanceof Map<?, ?> definitions) {
            Set<String> used = new HashSet<>();
            collectReferences(copy, definitions, used);
            Map<Object, Object> kept = new LinkedHashMap<>(definitions);
            kept.keySet().retainAll(used);
            if (!kept.isEmpty()) {
                copy.put(DEFINITIONS, kept);
            }
        }
        return copy;
    }

    private static void collectReferences(@Nullable Object node, Map<?, ?> definitions, Set<String> used) {
        if (node instanceof Map<?, ?> object) {
            collectReferences(object.values(), definitions, used);
        } else if (node instanceof Collection<?> items) {
            items.forEach(item -> collectReferences(item, definitions, used));
        } else if (node instanceof String text && text.startsWith(REFERENCE)) {
            String name = text.substring(REFERENCE.length());
            if (used.add(name)) {
                collectReferences(definitions.get(name), definitions, used);
            }
        }
    }
}
