package dev.lanyard.devtools.dotenv;

import static java.util.Objects.requireNonNull;

import dev.lanyard.support.InvalidSetting;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a .env file the way shells, Docker Compose and the dotenv libraries agree on. Where they would differ in silence,
 * it stops. Its messages show nothing of a line but a well-formed name, since any other part may be a secret.
 */
public final class Dotenv {

    private static final int MAX_BYTES = 1 << 20;
    private static final String BLANK = "[\\h\\f\\u200B]";
    private static final String COMMENT = BLANK + "*+(?:#[^\\n]*+)?(?:\\n|\\z)";
    private static final Pattern SKIPPED = Pattern.compile(
            BLANK + "*+(?:(?:#|;|//|(?i:rem)\\h(?!\\h*=))[^\\n]*+|export(?:\\h++\\w++)++\\h*+)?(?:\\n|\\z)");
    private static final Pattern NAME =
            Pattern.compile(BLANK + "*+(?:(?i:export|set)\\h++(?![=:])|(?i:\\$env:))?([A-Za-z_][\\w.\\[\\]-]*+)" + BLANK
                    + "*+(?:=|:(?=\\s|\\z))");
    private static final Pattern EMPTY = Pattern.compile(BLANK + "++#[^\\n]*+\\n?|" + BLANK + "*+(?:\\n|\\z)");
    private static final Pattern QUOTE = Pattern.compile(BLANK + "*+(['\"])");
    private static final Pattern SINGLE_QUOTED = Pattern.compile("([^']*+)'");
    private static final Pattern DOUBLE_QUOTED = Pattern.compile("(?s)((?:[^\"\\\\]++|\\\\.)*+)\"");
    private static final Pattern AFTER_QUOTE = Pattern.compile(";?" + COMMENT);
    private static final Pattern REST = Pattern.compile(BLANK + "*+([^\\n]*+)\\n?");
    private static final Pattern ESCAPE = Pattern.compile("\\\\([nrt\"\\\\$\\n])");
    private static final String VARIABLE = "(?:export )?[A-Z][A-Z0-9]*_[A-Z0-9_]+=[^=\\n]";
    private static final String USE_QUOTES = "If you mean it as it stands, put the whole value in single quotes.";

    private static final List<Doubt> ABOUT_ANY = List.of(
            new Doubt(
                    "\uFFFD",
                    "has bytes that are not UTF-8, and their code page cannot be known.",
                    "Save the file as UTF-8."),
            new Doubt(
                    "\n" + VARIABLE,
                    "has a quote that stays open over the next variable.",
                    "Close the quote on the value's last line."));
    private static final List<Doubt> ABOUT_EXPANDED = List.of(
            new Doubt(
                    "(?<!\\\\)\\$\\(|^`.*`$",
                    "has a command in it, which only a shell would run.",
                    "Write the command's output instead. " + USE_QUOTES),
            new Doubt(
                    "(?<![\\\\\\w$])\\$[A-Z][A-Z0-9_]*+\\b",
                    "has a $NAME in it, which a shell would replace.",
                    "Write the value itself. " + USE_QUOTES),
            new Doubt(
                    "(?<!\\\\)\\$\\{\\w++:[-?+=]",
                    "has a shell's ${NAME:-default}, which Spring reads differently.",
                    "Write ${NAME:default}, or the value itself."));
    private static final Pattern OUR_SECRET = Pattern.compile("(?i)(OAUTH|JWT|UA|LANYARD)[._].*SECRET");
    private static final List<Doubt> ABOUT_OUR_SECRET = List.of(new Doubt(
            "^\\$\\{\\w++}$", "is a ${NAME}, which would become the secret as it stands.", "Write the secret itself."));
    private static final List<Doubt> ABOUT_DOUBLE_QUOTED = List.of(new Doubt(
            "^([A-Za-z]:|\\.\\.?)(?=\\\\[^\\\\]).*\\\\[nrt]",
            "looks like a Windows path, in which \\n, \\r or \\t would be an escape.",
            "Put it in single quotes."));
    private static final List<Doubt> ABOUT_BARE = List.of(
            new Doubt(
                    "^#",
                    "starts with #, which may or may not begin a comment.",
                    "Put a space before a comment. " + USE_QUOTES),
            new Doubt(
                    "^[\u2018-\u201F\u00AB\u00BB]", "starts with a typographic quote.", "Use the plain quote \" or '."),
            new Doubt(
                    "(^|[\\h,])\\\\$",
                    "ends with a backslash, as if it went on in the next line.",
                    "Write it on one line, or put it in quotes, which may span lines."),
            new Doubt(
                    "[\\h;]" + VARIABLE + "|\\h[A-Z]{4,}+=[^=]",
                    "seems to have another variable after it.",
                    "Give each variable its own line. " + USE_QUOTES));

    private final Path file;
    private final String text;
    private int position;
    private int lineStart;

    private Dotenv(Path file, String text) {
        this.file = file;
        this.text = text;
    }

    /** The variables by name. Of two lines with one name, the later counts. */
    public static Map<String, String> read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new InvalidSetting(
                        file.toString(), "it is larger than 1 MB.", "Keep only NAME=value lines in it.");
            }
            return new Dotenv(file, DotenvText.decode(bytes)).variables();
        } catch (IOException e) {
            throw new InvalidSetting(
                    file.toString(),
                    "it cannot be read (" + e.getClass().getSimpleName() + ").",
                    "Check its permissions.");
        }
    }

    private Map<String, String> variables() {
        if (text.indexOf('\0') >= 0) {
            lineStart = text.indexOf('\0');
            throw stop(
                    "it has zero bytes, as when PowerShell's >> adds UTF-16 to a UTF-8 file.",
                    "Type the line again, and save the file as UTF-8.");
        }
        Map<String, String> variables = new LinkedHashMap<>();
        while (position < text.length()) {
            lineStart = position;
            if (take(SKIPPED) != null) {
                continue;
            }
            MatchResult name = take(NAME);
            if (name == null) {
                throw stop(
                        "it is not of the form NAME=value.",
                        "Start a comment with #. Put a value that spans lines in single quotes.");
            }
            // A line of a key that lost its quotes can pass for a name, with its padding for the equals sign.
            boolean plain = name.group(1).matches("[A-Z]+(_[A-Z0-9]+)+|[A-Z]{1,12}|[a-z-]+(\\.[a-z-]+)+");
            String subject = plain ? "the value of " + name.group(1) + " " : "its value ";
            String value = value(subject);
            variables.put(
                    name.group(1),
                    OUR_SECRET.matcher(name.group(1)).matches()
                            ? checked(value, subject, List.of(ABOUT_OUR_SECRET))
                            : value);
        }
        return variables;
    }

    private String value(String subject) {
        if (take(EMPTY) != null) {
            return "";
        }
        MatchResult quote = take(QUOTE);
        if (quote == null) {
            String bare =
                    requireNonNull(take(REST)).group(1).split(BLANK + "#", 2)[0].replaceFirst(BLANK + "++\\z", "");
            return checked(bare, subject, List.of(ABOUT_ANY, ABOUT_EXPANDED, ABOUT_BARE));
        }
        boolean literal = quote.group(1).equals("'");
        MatchResult inner = take(literal ? SINGLE_QUOTED : DOUBLE_QUOTED);
        if (inner == null) {
            throw stop(
                    subject + "has a quote that is never closed.",
                    "Close it. Inside double quotes, write a final backslash as \\\\.");
        } else if (take(AFTER_QUOTE) == null) {
            throw stop(
                    subject + "goes on after its closing quote.",
                    "Put the whole value in one pair of quotes: single ones around JSON.");
        } else if (literal) {
            return checked(inner.group(1), subject, List.of(ABOUT_ANY));
        }
        return ESCAPE.matcher(checked(inner.group(1), subject, List.of(ABOUT_ANY, ABOUT_EXPANDED, ABOUT_DOUBLE_QUOTED)))
                .replaceAll(escape -> Matcher.quoteReplacement(
                        switch (escape.group(1)) {
                            case "n" -> "\n";
                            case "r" -> "\r";
                            case "t" -> "\t";
                            case "\n" -> "";
                            default -> escape.group(1);
                        }));
    }

    private String checked(String value, String subject, List<List<Doubt>> doubts) {
        doubts.stream()
                .flatMap(List::stream)
                .filter(doubt -> doubt.sign().matcher(value).find())
                .findFirst()
                .ifPresent(doubt -> {
                    throw stop(subject + doubt.problem(), doubt.fix());
                });
        return value;
    }

    private @Nullable MatchResult take(Pattern pattern) {
        Matcher matcher = pattern.matcher(text).region(position, text.length());
        if (!matcher.lookingAt()) {
            return null;
        }
        position = matcher.end();
        return matcher;
    }

    private InvalidSetting stop(String problem, String fix) {
        long line = 1 + text.chars().limit(lineStart).filter(c -> c == '\n').count();
        return new InvalidSetting(file + ", line " + line, problem, fix);
    }

    /** Something in a value that its writer may have meant in more than one way. */
    private record Doubt(Pattern sign, String problem, String fix) {
        Doubt(String sign, String problem, String fix) {
            this(Pattern.compile(sign), problem, fix);
        }
    }
}
