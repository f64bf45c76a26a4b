package dev.lanyard.bench;

import java.io.IOException;

/** Sends a server its load until the JIT compiler has all but finished with it. */
record WarmUp(Load load, Server server, Options options) {

    private static final int BURST_SECONDS = 2;
    private static final int QUIET_MILLIS = 100;
    // The optimizing compiler takes up a method only after some thousands of calls.
    private static final int FEWEST_REQUESTS = 20_000;

    /** Returns the rate that the server has reached. */
    double run() throws IOException, InterruptedException {
        // One connection leaves the compiler a core. Among many busy threads it would take several times as long.
        untilQuiet(1, FEWEST_REQUESTS);
        return untilQuiet(Load.CONNECTIONS, 0);
    }

    private double untilQuiet(int connections, long fewestRequests) throws IOException, InterruptedException {
        long requests = 0;
        for (int seconds = BURST_SECONDS; ; seconds += BURST_SECONDS) {
            long compiled = server.compilerMillis();
            Load.Outcome burst = load.run(server, BURST_SECONDS, connections);
            requests += burst.requests();
            if (requests >= fewestRequests && server.compilerMillis() - compiled < QUIET_MILLIS) {
                return burst.perSecond();
            } else if (seconds >= options.warmup()) {
                System.err.println("The compiler is still at work after " + seconds + " seconds of " + load.file());
                return burst.perSecond();
            }
        }
    }
}
