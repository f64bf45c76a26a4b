package dev.lanyard.devtools.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lanyard.support.LogText;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.Assert;
import org.springframework.web.util.HtmlUtils;

/** A piece of a page. Only a template in the source can make markup; whatever is filled into one stays text. */
public final class Html {

    public static final Html NONE = new Html("");

    private static final String SLOT = "{}";

    private final String markup;

    private Html(String markup) {
        this.markup = markup;
    }

    /** Fills each {@code {}} with a value: Html, a stream of values, null for nothing, or text. */
    public static Html of(String template, @Nullable Object... values) {
        StringBuilder markup = new StringBuilder();
        int from = 0;
        for (Object value : values) {
            int slot = template.indexOf(SLOT, from);
            Assert.isTrue(slot >= 0, "There are more values than slots");
            append(markup.append(template, from, slot), value);
            from = slot + SLOT.length();
        }
        Assert.isTrue(template.indexOf(SLOT, from) < 0, "There are more slots than values");
        return new Html(markup.append(template, from, template.length()).toString());
    }

    private static void append(StringBuilder markup, @Nullable Object value) {
        if (value instanceof Html html) {
            markup.append(html.markup);
        } else if (value instanceof Stream<?> values) {
            values.forEachOrdered(each -> append(markup, each));
        } else if (value != null) {
            // Control characters are shown, so that none can turn the text around it.
            markup.append(Stream.of(value.toString().split("\n", -1))
                    .map(line -> HtmlUtils.htmlEscape(LogText.escape(line), "UTF-8"))
                    .collect(Collectors.joining("\n")));
        }
    }

    /** A small label. The tone is a class of the style sheet. */
    public static Html tag(String tone, Object text) {
        return of("<span class=\"tag {}\">{}</span> ", tone, text);
    }

    public byte[] bytes() {
        return markup.getBytes(UTF_8);
    }
}
