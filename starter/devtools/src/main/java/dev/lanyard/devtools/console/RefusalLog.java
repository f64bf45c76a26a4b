package dev.lanyard.devtools.console;

import dev.lanyard.AuthInfo;
import dev.lanyard.error.Refusal;
import dev.lanyard.refusal.RefusalListener;
import dev.lanyard.request.CredentialSource;
import dev.lanyard.request.RequestState;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Clock;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The last refusals. It keeps only text, and neither credentials nor query strings. */
final class RefusalLog implements RefusalListener {

    static final int SIZE = 50;

    private final Clock clock;
    private final Deque<Entry> entries = new ArrayDeque<>();

    RefusalLog(Clock clock) {
        this.clock = clock;
    }

    @Override
    public void refused(String outcome, Refusal refusal, HttpServletRequest request) {
        RequestState state = RequestState.of(request);
        AuthInfo user = state == null ? null : state.caller().user();
        CredentialSource source = state == null ? null : state.caller().source();
        add(new Event(
                outcome,
                Explanation.shown(request.getMethod()),
                Explanation.shown(request.getRequestURI().replaceAll(";[^/]*", "")),
                source == null ? null : source.name(),
                user == null ? null : Explanation.shown(user.username() + " with the roles " + user.roles()),
                Explanation.of(refusal)));
    }

    // A repeat moves to the top, so that a page that polls does not push everything else out.
    private synchronized void add(Event event) {
        Entry earlier = entries.stream()
                .filter(entry -> entry.event().isLike(event))
                .findFirst()
                .orElse(null);
        if (earlier != null) {
            entries.remove(earlier);
        } else if (entries.size() == SIZE) {
            entries.removeLast();
        }
        entries.addFirst(new Entry(event, clock.millis(), earlier == null ? 1 : earlier.times() + 1));
    }

    /** The newest first. */
    synchronized List<Entry> entries() {
        return List.copyOf(entries);
    }

    synchronized void clear() {
        entries.clear();
    }

    /** An event with when it last happened, and how often it has. */
    record Entry(Event event, long at, long times) {}

    /** What happened to one request. */
    record Event(
            String outcome,
            String method,
            String path,
            @Nullable String source,
            @Nullable String user,
            Explanation why) {

        // What was expected may hold the time, which differs for every repeat.
        private boolean isLike(Event other) {
            return essence().equals(other.essence());
        }

        private List<@Nullable Object> essence() {
            return Arrays.asList(outcome, method, path, source, user, why.reason(), why.finding(), why.actual());
        }
    }
}
