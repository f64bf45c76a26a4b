package dev.lanyard.devtools.console;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** Writes times as a developer wants to read them: on their own clock, and counted from now. */
record Times(Clock clock) {

    private static final long MINUTE = 60;
    private static final long HOUR = 60 * MINUTE;
    private static final long DAY = 24 * HOUR;

    String of(long millis) {
        if (millis == Long.MAX_VALUE) {
            return "never";
        }
        long seconds = Math.abs(millis / 1000 - clock.millis() / 1000);
        String distance = seconds < 2 * MINUTE
                ? seconds + " s"
                : seconds < 2 * HOUR
                        ? seconds / MINUTE + " min"
                        : seconds < 2 * DAY ? seconds / HOUR + " h" : seconds / DAY + " days";
        String time = DateTimeFormatter.ofPattern(seconds < DAY / 2 ? "HH:mm:ss" : "uuuu-MM-dd HH:mm")
                .format(Instant.ofEpochMilli(millis).atZone(ZoneId.systemDefault()));
        return time + " (" + (seconds == 0 ? "now" : millis > clock.millis() ? "in " + distance : distance + " ago")
                + ")";
    }

    /** A length of time as the settings write it. */
    static String of(Duration length) {
        return length.toString().substring("PT".length()).toLowerCase(Locale.ROOT);
    }
}
