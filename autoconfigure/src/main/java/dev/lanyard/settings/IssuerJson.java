package dev.lanyard.settings;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.issuer.IssuerProperties;
import dev.lanyard.issuer.TokenRules;
import dev.lanyard.support.InvalidSetting;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.databind.json.JsonMapper;

/** Reads JWT_TRUSTED_ISSUERS into the same records that the properties are bound to. */
public final class IssuerJson {

    private static final JsonMapper MAPPER = JsonMapper.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            // A PEM key pasted with its line breaks, and a comma after the last item, can mean only one thing.
            .enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS, JsonReadFeature.ALLOW_TRAILING_COMMA)
            .build();

    private IssuerJson() {}

    static List<IssuerProperties> parse(String json) {
        Object tree = read(json);
        List<?> entries = tree instanceof List<?> list ? list : Collections.singletonList(tree);
        List<IssuerProperties> issuers = new ArrayList<>();
        for (Object entry : entries) {
            issuers.add(toRecord(IssuerProperties.class, entry, Variable.ISSUERS + "[" + issuers.size() + "]"));
        }
        return issuers;
    }

    /** One issuer, from the members of its JSON object. */
    public static IssuerProperties fromMap(Map<String, ?> fields, String setting) {
        return toRecord(IssuerProperties.class, fields, setting);
    }

    private static @Nullable Object read(String json) {
        // A double-quoted value in an env file has its own quotes escaped.
        String text = json.matches("(?s)[\\[{\\s]+\\\\\".*") ? json.replaceAll("\\\\([\"\\\\])", "$1") : json;
        try {
            return MAPPER.readValue(text, Object.class);
        } catch (JacksonException e) {
            // The parser's own message quotes the text, which may be a secret.
            TokenStreamLocation at = e.getLocation();
            String what = String.valueOf(e.getOriginalMessage()).startsWith("Duplicate")
                    ? "a field is given twice"
                    : "this is not valid JSON";
            throw new InvalidSetting(
                    Variable.ISSUERS,
                    what + (at == null ? "." : " (line " + at.getLineNr() + ", column " + at.getColumnNr() + ")."),
                    "Write an array of objects with straight double quotes. In a shell or an env file, put all of it on one line in single quotes.");
        }
    }

    private static <T> T toRecord(Class<T> type, @Nullable Object json, String setting) {
        if (!(json instanceof Map<?, ?> object)) {
            throw wrongShape(setting, "an object");
        }
        Map<String, @Nullable Object> given = new HashMap<>();
        object.forEach((name, value) -> {
            String field = SettingFields.find(type, name.toString(), setting).getName();
            if (given.containsKey(field)) {
                throw new InvalidSetting(setting, "\"" + field + "\" is given twice.", "Keep one.");
            }
            given.put(field, value);
        });
        RecordComponent[] fields = type.getRecordComponents();
        @Nullable Object[] values = new Object[fields.length];
        for (int i = 0; i < fields.length; i++) {
            values[i] =
                    convert(fields[i].getType(), given.get(fields[i].getName()), setting + "." + fields[i].getName());
        }
        return BeanUtils.instantiateClass(BeanUtils.getResolvableConstructor(type), values);
    }

    private static @Nullable Object convert(Class<?> type, @Nullable Object json, String setting) {
        if (type == List.class) {
            return toList(json, setting);
        } else if (type == Map.class) {
            return toMap(json, setting);
        } else if (type.isRecord()) {
            return json == null ? null : toRecord(type, json, setting);
        }
        // A private key may be a JWK.
        String text = json instanceof Map<?, ?> && (setting.endsWith("privateKey") || setting.endsWith("decryptionKey"))
                ? MAPPER.writeValueAsString(json)
                : toText(json, setting);
        if (type == Boolean.class && text != null && !text.matches("(?i)true|false")) {
            throw wrongShape(setting, "true or false");
        }
        return type == Boolean.class && text != null ? Boolean.valueOf(text) : text;
    }

    private static List<String> toList(@Nullable Object json, String setting) {
        if (json instanceof List<?> items) {
            return items.stream()
                    .map(item -> toText(item, setting))
                    .filter(Objects::nonNull)
                    .toList();
        }
        return SettingValueCleaner.items(requireNonNullElse(toText(json, setting), ""));
    }

    private static Map<String, String> toMap(@Nullable Object json, String setting) {
        Map<String, String> values = new LinkedHashMap<>();
        if (json instanceof Map<?, ?> object) {
            object.forEach((name, value) ->
                    values.put(name.toString(), InvalidSetting.require(toText(value, setting), setting, "a value")));
        } else if (json != null && !setting.contains(".required")) {
            throw wrongShape(setting, "an object");
        } else {
            // A list of required names, whatever their values.
            toList(json, setting).forEach(name -> values.put(name, TokenRules.ANY));
        }
        return values;
    }

    private static @Nullable String toText(@Nullable Object json, String setting) {
        if (json instanceof Map || json instanceof List) {
            throw wrongShape(setting, "a string");
        }
        return json == null || json.toString().isBlank()
                ? null
                : json.toString().strip();
    }

    private static InvalidSetting wrongShape(String setting, String shape) {
        return new InvalidSetting(setting, "this is not " + shape + ".", "Write " + shape + " here.");
    }
}
