package dev.lanyard.devtools.console;

import static java.util.Objects.requireNonNull;

import dev.lanyard.AuthInfo;
import dev.lanyard.devtools.web.Html;
import dev.lanyard.settings.SettingValueCleaner;
import dev.lanyard.token.SignedToken;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Shows each check that a pasted token passes or fails. The token is not sent back. */
record TokenPage(TokenChecker checker) implements ConsolePage {

    // What comes along from a header, a curl line, JSON or a wrapped terminal.
    private static final Pattern IN_A_HEADER = Pattern.compile("(?is)(?:^|[\\s\"':])Bearer\\s+([^\"']+)");

    @Override
    public String name() {
        return "token";
    }

    @Override
    public String title() {
        return "Token checker";
    }

    @Override
    public Html render(Visit visit) {
        String token = tokenIn(visit.posted("token"));
        return Html.of(
                "{}{}{}",
                Parts.heading(
                        title(),
                        "Runs the checks that a bearer token meets in a real request. The token is not stored or logged, and goes only to its issuer, if a real request would ask there."),
                visit.form(name(), Html.of("""
                        <div class="paste"><textarea name="token" rows="2" aria-label="Token" placeholder="Paste a token, or a whole Authorization header" spellcheck="false" required></textarea>
                        <button class="primary">Check</button></div>""")),
                token.isEmpty() ? null : result(checker.check(token)));
    }

    private static String tokenIn(String pasted) {
        Matcher header = IN_A_HEADER.matcher(pasted);
        return SettingValueCleaner.tidy(header.find() ? header.group(1) : pasted)
                .replaceAll("\\s*\\R\\s*", "");
    }

    private static Html result(TokenChecker.Report report) {
        AuthInfo user = report.user();
        Explanation refusal = report.refusal();
        Html verdict = refusal != null
                ? Html.of(
                        "<p class=\"verdict bad\" role=\"status\"><b>Refused with {} {}.</b> {}</p>",
                        refusal.reason().status().value(),
                        refusal.reason().code(),
                        refusal.finding())
                : Html.of(
                        "<p class=\"verdict good\" role=\"status\"><b>Accepted as {}.</b> Roles: {}</p>",
                        requireNonNull(user).username(),
                        user.roles().isEmpty() ? "none" : String.join(", ", user.roles()));
        SignedToken jwt = report.jwt();
        Html content = jwt != null
                ? Html.of(
                        "<h2>Header</h2>{}<h2>Claims</h2>{}",
                        Parts.json(jwt.header().toJSONObject()),
                        Parts.json(jwt.claims()))
                : user != null
                        ? Html.of("<h2>Claims</h2>{}", Parts.json(user.claims()))
                        : Html.of("<p class=\"muted\">Nothing can be read from it.</p>");
        return Html.of(
                "{}<div class=\"columns\"><ol class=\"card steps\">{}</ol><section class=\"card\">{}</section></div>",
                verdict,
                report.steps().stream().map(TokenPage::step),
                content);
    }

    private static Html step(TokenChecker.Step step) {
        Explanation failure = step.failure();
        if (failure != null) {
            return Html.of(
                    "<li class=\"failed\">{}<b>{}</b><span>{}</span>{}</li>",
                    Html.tag("bad", "fail"),
                    step.name(),
                    failure.finding(),
                    Parts.explain(failure));
        }
        return step.note() == null
                ? Html.of("<li class=\"muted\">{}<b>{}</b></li>", Html.tag("idle", "not reached"), step.name())
                : Html.of(
                        "<li>{}<b>{}</b><span class=\"muted\">{}</span></li>",
                        Html.tag("good", "pass"),
                        step.name(),
                        step.note());
    }
}
