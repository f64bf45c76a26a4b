package dev.lanyard.settings;

import static org.assertj.core.api.Assertions.assertThat;

import com.jayway.jsonpath.JsonPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Keeps the settings records, the IDE metadata and docs/reference/properties.md in step. */
class PropertyReferenceTests {

    private static final Path PAGE = Path.of("../docs/reference/properties.md");
    private static final String RECORD = "mvn -pl autoconfigure test -Dtest=PropertyReferenceTests -Drecord";
    private static final String INTRODUCTION = """
            # Properties

            <!-- Generated from the settings records: %s -->

            Every `lanyard.*` property. [Settings](settings.md) explains the environment variables and how to describe an issuer.
            The `lanyard.dev.*` properties are in [Develop without a provider](../guides/develop-without-a-provider.md#your-own-users).
            A blank default means unset or empty. Write a duration as `30s`, `5m` or `30d`, and a size as `32KB`.
            `[n]` stands for an index from 0 and `<name>` for a name of your choice.
            A second credential's `issuers` have the fields of `lanyard.issuers`.
            """.formatted(RECORD);

    private static Map<String, Map<String, Object>> metadata;

    @BeforeAll
    static void readMetadata() throws IOException {
        String json = Files.readString(Path.of("target/classes/META-INF/spring-configuration-metadata.json"));
        metadata = JsonPath.<List<Map<String, Object>>>read(json, "$.properties[?(@.name =~ /lanyard.*/)]").stream()
                .collect(Collectors.toMap(entry -> (String) entry.get("name"), entry -> entry));
    }

    @Test
    void theMetadataHasEveryPropertyWithItsDescriptionAndDefault() {
        List<Property> properties = Property.all().stream()
                .filter(property -> !property.isInElement())
                .toList();
        assertThat(metadata.keySet())
                .containsExactlyInAnyOrderElementsOf(
                        properties.stream().map(Property::name).toList());
        for (Property property : properties) {
            Map<String, Object> entry = metadata.get(property.name());
            assertThat((String) entry.get("description")).as(property.name()).endsWith(".");
            assertThat(entry.getOrDefault("defaultValue", ""))
                    .as(property.name())
                    .hasToString(property.defaultValue());
        }
    }

    @Test
    void thePageListsThem() throws IOException {
        List<Property> properties = Property.all();
        Map<String, StringBuilder> sections = new LinkedHashMap<>();
        for (Property property : properties) {
            String top = property.name().split("[.\\[]")[1];
            boolean group =
                    properties.stream().anyMatch(other -> other.name().matches("lanyard\\." + top + "[.\\[].*"));
            sections.computeIfAbsent(
                            group ? "`lanyard." + top + "`" : "General",
                            title -> new StringBuilder("\n## " + title
                                    + "\n\n| Property | Type | Default | Meaning |\n| --- | --- | --- | --- |\n"))
                    .append("| `%s` | %s | %s | %s |\n"
                            .formatted(
                                    property.name(),
                                    property.type(),
                                    property.defaultValue().isEmpty() ? "" : "`" + property.defaultValue() + "`",
                                    description(property)
                                            .replaceAll("\\s+", " ")
                                            .replaceAll("[*|<]", "\\\\$0")));
        }
        String page = INTRODUCTION + String.join("", sections.values());
        if (Boolean.getBoolean("record")) {
            Files.writeString(PAGE, page);
        }
        assertThat(PAGE).as("Regenerate the page with: " + RECORD).hasContent(page);
    }

    private static String description(Property property) throws IOException {
        if (!property.isInElement()) {
            return (String) metadata.get(property.name()).get("description");
        }
        Class<?> type = property.field().getDeclaringRecord();
        String source = Files.readString(
                Path.of("src/main/java", type.getNestHost().getName().replace('.', '/') + ".java"));
        int end = source.indexOf("record " + type.getSimpleName() + "(");
        Matcher text = Pattern.compile("(?s)@param " + property.field().getName() + " (.*?)(\\* @param|\\*/)")
                .matcher(source.substring(source.lastIndexOf("/**\n", end), end));
        assertThat(text.find()).as("%s has a description", property.name()).isTrue();
        return text.group(1).replaceAll("\n\\s*\\*", " ").strip();
    }
}
