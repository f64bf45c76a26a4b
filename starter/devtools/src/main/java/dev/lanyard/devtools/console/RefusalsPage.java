package dev.lanyard.devtools.console;

import dev.lanyard.devtools.web.Html;
import java.util.List;

/** Why the last requests did not get in. */
record RefusalsPage(RefusalLog refusals, Times times) implements ConsolePage {

    @Override
    public String name() {
        return "refusals";
    }

    @Override
    public String title() {
        return "Refusals";
    }

    @Override
    public Html badge() {
        return Parts.count("bad", refusals.entries().size());
    }

    @Override
    public Html render(Visit visit) {
        if (visit.posted("action").equals("clear")) {
            refusals.clear();
            return visit.redirect(name());
        }
        List<RefusalLog.Entry> entries = refusals.entries();
        Html heading =
                Parts.heading(title(), "The last " + RefusalLog.SIZE + " requests that did not get in, newest first.");
        if (entries.isEmpty()) {
            return Html.of(
                    "{}{}",
                    heading,
                    Parts.empty(
                            "Nothing has been refused",
                            "When a request is, this page names the check that failed and the fix."));
        }
        return Html.of(
                "<div class=\"top\">{}{}</div>{}",
                heading,
                visit.form(name(), Html.of("<button name=\"action\" value=\"clear\">Clear</button>")),
                entries.stream().map(this::card));
    }

    private Html card(RefusalLog.Entry entry) {
        RefusalLog.Event event = entry.event();
        Explanation why = event.why();
        boolean refused = event.outcome().equals("Refused");
        return Html.of(
                """
                <article class="card">
                <div class="line"><h2>{}<code>{} {}</code></h2><span class="muted">{}{}</span></div>
                <p><b>{}</b> <code class="muted">{}</code></p>
                <dl>{}{}</dl>{}
                </article>
                """,
                refused ? Html.tag("bad", why.reason().status().value()) : Html.tag("warn", event.outcome()),
                event.method(),
                event.path(),
                entry.times() > 1 ? entry.times() + " times, last at " : "",
                times.of(entry.at()),
                why.finding(),
                why.reason().code(),
                Parts.fact("Credentials", event.source()),
                Parts.fact("User", event.user()),
                Parts.explain(why));
    }
}
