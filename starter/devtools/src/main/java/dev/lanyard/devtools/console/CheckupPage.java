package dev.lanyard.devtools.console;

import dev.lanyard.checkup.Checkup;
import dev.lanyard.checkup.Finding;
import dev.lanyard.devtools.web.Html;
import java.util.Comparator;

/** What the start-up check-up found. */
record CheckupPage(Checkup checkup) implements ConsolePage {

    @Override
    public String name() {
        return "checkup";
    }

    @Override
    public String title() {
        return "Check-up";
    }

    @Override
    public Html badge() {
        return Parts.count(
                "warn",
                checkup.findings().stream()
                        .filter(finding -> !checkup.isAccepted(finding))
                        .count());
    }

    @Override
    public Html render(Visit visit) {
        return Html.of(
                "{}{}",
                Parts.heading(
                        title(),
                        "Where your security differs from how it looks. With lanyard.strict=true, an open finding stops start-up."),
                checkup.findings().isEmpty()
                        ? Parts.empty(
                                "No findings", "The check-up looked at your settings, annotations and filter chains.")
                        : checkup.findings().stream()
                                .sorted(Comparator.comparing(checkup::isAccepted))
                                .map(this::card));
    }

    private Html card(Finding finding) {
        return Html.of(
                "<article class=\"card\"><h2>{}<code>{}</code></h2><p><b>{}</b></p><dl>{}{}</dl></article>",
                checkup.isAccepted(finding) ? Html.tag("plain", "accepted") : Html.tag("warn", "open"),
                finding.id(),
                finding.effect(),
                Parts.fact("Where", finding.where()),
                Parts.fact("Fix", finding.fix()));
    }
}
