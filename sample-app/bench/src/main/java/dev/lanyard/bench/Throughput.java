package dev.lanyard.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.springframework.util.Assert;

/** Warms every server up on all its work, then measures them in turn, round after round, and prints the medians. */
final class Throughput {

    private static final int LIVE_TOKENS = 1000;
    // Several times what the cache holds, so that warming up mostly misses it too.
    private static final int WARM_UP_NEW_TOKENS = 30_000;

    private final Options options;
    private final List<Work> works;
    private final Map<Setup, Server> servers = new EnumMap<>(Setup.class);
    private final Map<Work, Load> loads = new HashMap<>();
    private final Map<Work, Double> fastest = new HashMap<>();
    private final Map<Work, Rounds> rates = new LinkedHashMap<>();
    private final Map<Work, Rounds> latencies = new HashMap<>();

    Throughput(Provider provider, Options options) {
        this.options = options;
        this.works = Work.all(provider).stream()
                .filter(work -> options.picks(work.name()))
                .toList();
    }

    void run(Provider provider) throws IOException, InterruptedException {
        if (works.isEmpty()) {
            return;
        }
        for (Setup setup : works.stream()
                .flatMap(work -> work.setups().stream())
                .distinct()
                .toList()) {
            servers.put(setup, new Server(setup, provider, options, Server.HEAP));
        }
        for (Work work : works) {
            loads.put(work, load(work, work.fresh() ? WARM_UP_NEW_TOKENS : LIVE_TOKENS));
        }
        for (Setup setup : servers.keySet()) {
            warmUp(setup);
        }
        // New tokens come last, since a flood of them pushes the repeated ones out of the cache.
        for (boolean fresh : List.of(false, true)) {
            for (int round = 1; round <= options.rounds(); round++) {
                System.err.println("Round " + round + (fresh ? " of new tokens" : ""));
                for (Work work : works) {
                    if (work.fresh() == fresh) {
                        measure(work, round);
                    }
                }
            }
        }
        print();
        for (Server server : servers.values()) {
            server.close();
        }
    }

    private Load load(Work work, int size) throws IOException {
        Server app = server(work.setups().get(work.setups().size() - 1));
        return Load.of(
                work.name(),
                size,
                work.path(),
                work.status(),
                n -> work.header().apply(app.url(), n));
    }

    // In two passes, since new work makes the JIT compiler redo what it had.
    private void warmUp(Setup setup) throws IOException, InterruptedException {
        System.err.println("Warming up " + setup);
        List<Work> own =
                works.stream().filter(work -> work.setups().contains(setup)).toList();
        for (int pass = 0; pass < 2; pass++) {
            for (Work work : own) {
                fastest.merge(
                        work,
                        requireNonNull(loads.get(work))
                                .run(server(setup), Math.max(1, warmUpSeconds(own) / 2 / own.size()))
                                .perSecond(),
                        Math::max);
            }
        }
    }

    // More kinds of work need longer, and checking signatures alone is little code to compile.
    private int warmUpSeconds(List<Work> own) {
        if (own.stream().allMatch(Work::fresh)) {
            return options.warmup() / 2;
        }
        return own.size() > 3 ? options.warmup() * 2 : options.warmup();
    }

    private void measure(Work work, int round) throws IOException, InterruptedException {
        Load load = work.fresh()
                ? load(work, (int) (requireNonNull(fastest.get(work)) * options.seconds() * 2))
                : requireNonNull(loads.get(work));
        List<Setup> order = new ArrayList<>(work.setups());
        Collections.rotate(order, round);
        for (Setup setup : order) {
            Load.Outcome outcome = load.run(server(setup), options.seconds());
            fastest.merge(work, outcome.perSecond(), Math::max);
            if (work.fresh() && outcome.requests() > load.size()) {
                System.err.println("Ran out of new tokens; measuring again with more");
                measureAgain(work, setup);
            } else {
                record(work, setup, outcome);
            }
        }
    }

    private void measureAgain(Work work, Setup setup) throws IOException, InterruptedException {
        Load load = load(work, (int) (requireNonNull(fastest.get(work)) * options.seconds() * 3));
        Load.Outcome outcome = load.run(server(setup), options.seconds());
        Assert.state(outcome.requests() <= load.size(), "The rate is too unsteady to measure: warm up for longer");
        record(work, setup, outcome);
    }

    private void record(Work work, Setup setup, Load.Outcome outcome) {
        rates.computeIfAbsent(work, key -> new Rounds()).add(setup, outcome.perSecond());
        latencies.computeIfAbsent(work, key -> new Rounds()).add(setup, outcome.p99Millis());
    }

    private void print() {
        System.out.println(
                "\n| Work | Server | Requests a second | p99 in ms | Ratios |\n| --- | --- | --- | --- | --- |");
        rates.forEach((work, rounds) -> rounds.setups()
                .forEach(setup -> System.out.printf(
                        Locale.ROOT,
                        "| %s | %s | %,.0f | %.1f | %s |%n",
                        work.name(),
                        setup,
                        rounds.median(setup),
                        requireNonNull(latencies.get(work)).median(setup),
                        rounds.ratios(setup))));
        servers.forEach((setup, server) -> System.out.println(setup + " logged " + server.logLines() + " lines"));
    }

    private Server server(Setup setup) {
        return requireNonNull(servers.get(setup));
    }
}
