package dev.lanyard.devtools.console;

import dev.lanyard.devtools.web.Html;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/** Markup that several of the console's pages use. */
final class Parts {

    private Parts() {}

    static Html heading(String title, String lead) {
        return Html.of("<div><h1>{}</h1><p class=\"lead\">{}</p></div>", title, lead);
    }

    static Html count(String tone, long count) {
        return count == 0 ? Html.NONE : Html.of(" <span class=\"count {}\">{}</span>", tone, count);
    }

    static Html empty(String title, String text) {
        return Html.of("<section class=\"card empty\"><h2>{}</h2><p>{}</p></section>", title, text);
    }

    /** One line of a {@code dl}; nothing without a value. */
    static Html fact(String label, @Nullable Object value) {
        return value == null ? Html.NONE : Html.of("<dt>{}</dt><dd>{}</dd>", label, value);
    }

    static @Nullable Html code(@Nullable Object value) {
        return value == null ? null : Html.of("<code>{}</code>", value);
    }

    static Html tags(Collection<String> values, String otherwise) {
        return values.isEmpty()
                ? Html.of("<span class=\"muted\">{}</span>", otherwise)
                : Html.of("{}", values.stream().map(value -> Html.tag("plain", value)));
    }

    /** The script shows the button. Without it, one click selects the text. */
    static Html copyable(String label, String text) {
        return Html.of(
                "<div class=\"copyable\"><code>{}</code><button type=\"button\" aria-label=\"Copy the {}\" data-copy hidden>Copy</button></div>",
                text,
                label);
    }

    static Html json(Map<String, Object> object) {
        return Html.of(
                "<pre>{}</pre>",
                JsonMapper.shared()
                        .writerWithDefaultPrettyPrinter()
                        .writeValueAsString(new TreeMap<>(object))
                        .replace("\r\n", "\n"));
    }

    static Html explain(Explanation why) {
        return Html.of(
                "<dl>{}{}{}</dl>",
                fact("Expected", code(why.expected())),
                fact("Got", code(why.actual())),
                fact("Fix", why.fix()));
    }
}
