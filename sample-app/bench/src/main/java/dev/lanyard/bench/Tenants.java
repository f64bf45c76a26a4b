package dev.lanyard.bench;

import com.nimbusds.jose.JWSAlgorithm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Compares 10,000 issuers that can change at run time with one. */
record Tenants(Provider provider, Options options) {
    static final int MANY = 10_000;

    /** The default cache holds fewer than one token for each issuer. */
    static final String ROOM = "--lanyard.token.cache-size=128MB";

    /** Writes an issuers file in target/. */
    static Path file(Provider provider, int count) throws IOException {
        return Files.writeString(
                Path.of("target", "issuers-" + count + ".json"),
                IntStream.range(0, count)
                        .mapToObj(n -> "{\"iss\": \"" + provider.iss(n) + "\", \"audiences\": [\"api\"]}")
                        .collect(Collectors.joining(",\n", "[\n", "\n]\n")));
    }

    void run() throws IOException, InterruptedException {
        if (options.picks("Tenant start")) {
            new StartUp(provider, options)
                    .measure(Setup.ONE_TENANT, Setup.TENANT_FILE)
                    .print("Start-up in seconds");
        }
        if (options.picks("Tenant throughput")) {
            throughput();
        }
        if (options.picks("Tenant heap")) {
            memory();
        }
    }

    private void throughput() throws IOException, InterruptedException {
        Load one = load(1);
        Load many = load(MANY);
        Rounds rates = new Rounds();
        try (Server single = new Server(Setup.ONE_TENANT, provider, options, Server.HEAP);
                Server file = new Server(Setup.TENANT_FILE, provider, options, Server.HEAP);
                Server lookup = new Server(Setup.TENANT_LOOKUP, provider, options, Server.HEAP)) {
            List<Run> runs = new ArrayList<>(List.of(
                    new Run(Setup.ONE_TENANT, single, one),
                    new Run(Setup.TENANT_FILE, file, many),
                    new Run(Setup.TENANT_LOOKUP, lookup, many)));
            for (Run run : runs) {
                run.load().sendEachOnce(run.server());
                new WarmUp(run.load(), run.server(), options).run();
            }
            for (int round = 0; round < options.rounds(); round++) {
                for (Run run : runs) {
                    rates.add(
                            run.setup(),
                            run.load().run(run.server(), options.seconds()).perSecond());
                }
                Collections.rotate(runs, 1);
            }
        }
        rates.print("Requests a second");
    }

    // Both servers get as many tokens, so what the token cache holds cancels out.
    private void memory() throws IOException, InterruptedException {
        try (Server single = new Server(Setup.ONE_TENANT, provider, options, Server.HEAP);
                Server file = new Server(Setup.TENANT_FILE, provider, options, Server.HEAP)) {
            printHeap("before its first token", single, file);
            load(1).sendEachOnce(single);
            load(MANY).sendEachOnce(file);
            printHeap("with its keys", single, file);
        }
    }

    private static void printHeap(String when, Server single, Server many) throws IOException, InterruptedException {
        System.out.printf(
                Locale.ROOT,
                "Heap for each issuer %s: %,d bytes. Threads: %d, and %d with one issuer%n",
                when,
                (many.liveHeapBytes() - single.liveHeapBytes()) / (MANY - 1),
                many.threads(),
                single.threads());
    }

    private Load load(int issuers) throws IOException {
        return Load.of(
                "tenants-" + issuers,
                MANY,
                Work.HELLO,
                200,
                n -> Work.bearer(provider, JWSAlgorithm.RS256, provider.iss(n % issuers)));
    }

    private record Run(Setup setup, Server server, Load load) {}
}
