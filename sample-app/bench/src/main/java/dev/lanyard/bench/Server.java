package dev.lanyard.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** The application in a process of its own. */
final class Server implements AutoCloseable {

    static final String HEAP = "512m";

    private final Process process;
    private final BlockingQueue<String> replies = new LinkedBlockingQueue<>();
    private final AtomicLong logLines = new AtomicLong();
    private final String url;
    private final double startUpSeconds;

    Server(Setup setup, Provider provider, Options options, String heap) throws IOException, InterruptedException {
        List<String> command =
                new ArrayList<>(List.of(options.java(), "-Xms" + heap, "-Xmx" + heap, "-XX:+ExitOnOutOfMemoryError"));
        options.jvm().forEach(option -> command.add(option.replace("SETUP", setup.name())));
        command.addAll(List.of("-cp", Library.classPath(setup.libraries()), BenchApp.class.getName()));
        command.addAll(setup.arguments(provider));
        long start = System.nanoTime();
        process = new ProcessBuilder(command).redirectErrorStream(true).start();
        Thread reader = new Thread(() -> readOutput(Path.of("target", setup + ".log")));
        reader.setDaemon(true);
        reader.start();
        url = "http://127.0.0.1:" + reply();
        startUpSeconds = (System.nanoTime() - start) / 1e9;
    }

    private void readOutput(Path log) {
        try (BufferedReader output = process.inputReader(UTF_8);
                PrintStream file = new PrintStream(log.toFile(), UTF_8)) {
            for (String line = output.readLine(); line != null; line = output.readLine()) {
                if (line.startsWith(BenchApp.REPLY)) {
                    replies.add(line.substring(BenchApp.REPLY.length()));
                } else {
                    logLines.incrementAndGet();
                    file.println(line);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    String url() {
        return url;
    }

    double startUpSeconds() {
        return startUpSeconds;
    }

    int threads() throws IOException, InterruptedException {
        return Integer.parseInt(ask("threads"));
    }

    long compilerMillis() throws IOException, InterruptedException {
        return Long.parseLong(ask("compiler"));
    }

    long logLines() {
        return logLines.get();
    }

    /** The distinct statuses of its answers since the last call, as a comma list. */
    String statuses() throws IOException, InterruptedException {
        return ask("statuses");
    }

    long liveHeapBytes() throws IOException, InterruptedException {
        return Long.parseLong(ask("heap"));
    }

    private String ask(String question) throws IOException, InterruptedException {
        process.getOutputStream().write((question + "\n").getBytes(UTF_8));
        process.getOutputStream().flush();
        return reply();
    }

    private String reply() throws InterruptedException {
        return requireNonNull(replies.poll(1, TimeUnit.MINUTES), "The server does not answer: see its log in target/");
    }

    @Override
    public void close() throws IOException {
        process.getOutputStream().close();
        process.onExit().orTimeout(1, TimeUnit.MINUTES).join();
    }
}
