package dev.lanyard.bench;

import com.nimbusds.jose.JWSAlgorithm;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;

/** The benchmark's one command: throughput, memory under a million tokens, start-up, and many tenants. */
public final class Benchmark {

    private static final int TOKENS = 1_000_000;
    private static final int BATCH = 100_000;
    private static final double MEGABYTE = 1 << 20;

    private Benchmark() {}

    /** See the run script for the options. */
    public static void main(String[] args) throws Exception {
        Options options = Options.parse(args);
        try (Provider provider = new Provider()) {
            List<Work> works = Work.all(provider).stream()
                    .filter(work -> options.picks(work.name()))
                    .toList();
            if (!works.isEmpty()) {
                System.out.println(Throughput.HEADINGS);
            }
            for (Work work : works) {
                new Throughput(work, options).run(provider);
            }
            if (options.picks("Memory")) {
                memory(provider, options);
            }
            if (options.picks("Start-up")) {
                new StartUp(provider, options)
                        .measure(Setup.STOCK, Setup.STOCK_METHOD_SECURITY, Setup.LANYARD)
                        .print("Start-up in seconds");
                new StartUp(provider, options)
                        .measure(Setup.BARE_ACTUATOR, Setup.LANYARD_ACTUATOR)
                        .print("Start-up with Actuator");
            }
            new Tenants(provider, options).run();
        }
    }

    // ES256 with the native provider is merely the quickest way to make and verify so many tokens.
    private static void memory(Provider provider, Options options) throws IOException, InterruptedException {
        IntFunction<String> header = n -> Work.bearer(provider, JWSAlgorithm.ES256, provider.iss(0));
        try (Server server = new Server(Setup.LANYARD_CORRETTO, provider, options, "256m")) {
            double rate =
                    Load.of("memory", 1, Work.HELLO, 200, header).run(server, 5).perSecond();
            long empty = server.liveHeapBytes();
            System.out.printf(
                    Locale.ROOT, "%nLive heap under -Xmx256m with an empty cache: %.1f MB%n", empty / MEGABYTE);
            long distinct = 0;
            while (distinct < TOKENS) {
                Load.Outcome outcome = Load.of("memory", BATCH, Work.HELLO, 200, header)
                        .run(server, (int) Math.min(30, Math.max(1, BATCH / rate)));
                rate = outcome.perSecond();
                distinct += Math.min(BATCH, outcome.requests());
                System.out.printf(
                        Locale.ROOT,
                        "After %,d distinct tokens: %+.1f MB%n",
                        distinct,
                        (server.liveHeapBytes() - empty) / MEGABYTE);
            }
        }
    }
}
