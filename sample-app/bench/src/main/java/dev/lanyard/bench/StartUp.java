package dev.lanyard.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Starts servers in turn, and times each from its process's start until it is ready. */
record StartUp(Provider provider, Options options) {

    Rounds measure(Setup... setups) throws IOException, InterruptedException {
        Rounds seconds = new Rounds();
        List<Setup> order = new ArrayList<>(List.of(setups));
        for (int round = 0; round < options.starts(); round++) {
            for (Setup setup : order) {
                try (Server server = new Server(setup, provider, options, Server.HEAP)) {
                    seconds.add(setup, server.startUpSeconds());
                }
            }
            Collections.rotate(order, 1);
        }
        return seconds;
    }
}
