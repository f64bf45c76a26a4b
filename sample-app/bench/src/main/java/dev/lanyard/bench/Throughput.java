package dev.lanyard.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.springframework.util.Assert;

/** One kind of work on servers of its own: warms each up, measures them in turn, and prints the medians. */
final class Throughput {

    static final String HEADINGS =
            "\n| Work | Server | Requests a second | p99 in ms | Ratios |\n| --- | --- | --- | --- | --- |";

    private static final int LIVE_TOKENS = 1000;
    // Several times what the cache holds, so that warming up mostly misses it too.
    private static final int WARM_UP_NEW_TOKENS = 30_000;

    private final Work work;
    private final Options options;
    private final Map<Setup, Server> servers = new EnumMap<>(Setup.class);
    private final Rounds rates = new Rounds();
    private final Rounds latencies = new Rounds();
    private double fastest;

    Throughput(Work work, Options options) {
        this.work = work;
        this.options = options;
    }

    void run(Provider provider) throws IOException, InterruptedException {
        try {
            for (Setup setup : work.setups()) {
                servers.put(setup, new Server(setup, provider, options, Server.HEAP));
            }
            Load repeated = load(work.fresh() ? WARM_UP_NEW_TOKENS : LIVE_TOKENS);
            for (Server server : servers.values()) {
                fastest = Math.max(fastest, new WarmUp(repeated, server, options).run());
            }
            List<Setup> order = new ArrayList<>(work.setups());
            for (int round = 0; round < options.rounds(); round++) {
                Load load = work.fresh() ? newTokens(2) : repeated;
                for (Setup setup : order) {
                    measure(setup, load);
                }
                Collections.rotate(order, 1);
            }
            print();
        } finally {
            for (Server server : servers.values()) {
                server.close();
            }
        }
    }

    private Load load(int size) throws IOException {
        return load(work.name(), size);
    }

    private Load load(String name, int size) throws IOException {
        Server app = server(work.setups().get(work.setups().size() - 1));
        return Load.of(
                name, size, work.path(), work.status(), n -> work.header().apply(app.url(), n));
    }

    /** So many times what the fastest server has used in a round. */
    private Load newTokens(int times) throws IOException {
        return load(work.name() + " x" + times, (int) (fastest * options.seconds() * times));
    }

    private void measure(Setup setup, Load load) throws IOException, InterruptedException {
        Load.Outcome outcome = load.run(server(setup), options.seconds());
        fastest = Math.max(fastest, outcome.perSecond());
        if (work.fresh() && outcome.requests() > load.size()) {
            Load more = newTokens(3);
            outcome = more.run(server(setup), options.seconds());
            Assert.state(outcome.requests() <= more.size(), "The rate is too unsteady to measure");
        }
        rates.add(setup, outcome.perSecond());
        latencies.add(setup, outcome.p99Millis());
    }

    private void print() {
        for (Setup setup : rates.setups()) {
            System.out.printf(
                    Locale.ROOT,
                    "| %s | %s | %,.0f | %.1f | %s |%n",
                    work.name(),
                    setup,
                    rates.median(setup),
                    latencies.median(setup),
                    rates.ratios(setup));
            System.err.println(setup + " logged " + server(setup).logLines() + " lines");
        }
    }

    private Server server(Setup setup) {
        return requireNonNull(servers.get(setup));
    }
}
