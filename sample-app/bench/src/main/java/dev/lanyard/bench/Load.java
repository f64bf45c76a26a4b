package dev.lanyard.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.springframework.util.Assert;

/** Requests in a file, and wrk to send them with. */
record Load(Path file, int size, int status) {

    static final int CONNECTIONS = 32;
    private static final Pattern RESULT = Pattern.compile("RESULT (\\d+) (\\d+) (\\d+) (\\d+)");

    /** The file lies in target/, and the next load of that name replaces it. */
    static Load of(String name, int size, IntFunction<String> path, int status, IntFunction<String> header)
            throws IOException {
        Path file = Files.write(
                Path.of("target", name.replaceAll("\\W+", "-") + ".requests"),
                IntStream.range(0, size)
                        .parallel()
                        .mapToObj(n -> path.apply(n) + " " + header.apply(n))
                        .toList());
        return new Load(file, size, status);
    }

    /** Fails on a socket error, or on any status but the expected one. */
    Outcome run(Server server, int seconds) throws IOException, InterruptedException {
        return run(server, seconds, CONNECTIONS);
    }

    Outcome run(Server server, int seconds, int connections) throws IOException, InterruptedException {
        server.statuses();
        Process wrk = new ProcessBuilder(
                        "wrk",
                        "-t1",
                        "-c" + connections,
                        "-d" + seconds + "s",
                        "--timeout",
                        "20s",
                        "-s",
                        "target/classes/load.lua",
                        server.url(),
                        "--",
                        file.toString())
                .redirectErrorStream(true)
                .start();
        String output = new String(wrk.getInputStream().readAllBytes(), UTF_8);
        Matcher result = RESULT.matcher(output);
        Assert.state(
                wrk.waitFor() == 0 && result.find() && result.group(3).equals("0"), () -> "wrk failed:\n" + output);
        // The requests that wrk abandoned belong to this run too.
        Thread.sleep(200);
        String statuses = server.statuses();
        Assert.state(
                statuses.equals(Integer.toString(status)),
                () -> file + ": expected only " + status + ", got " + statuses);
        long requests = Long.parseLong(result.group(1));
        return new Outcome(
                requests, requests * 1e6 / Long.parseLong(result.group(2)), Long.parseLong(result.group(4)) / 1e3);
    }

    /** Sends every request once, which wrk does not promise. */
    void sendEachOnce(Server server) throws IOException {
        HttpClient client =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
        Files.readAllLines(file).parallelStream().forEach(line -> {
            String[] pathAndHeader = line.split(" ", 2);
            HttpRequest request = HttpRequest.newBuilder(URI.create(server.url() + pathAndHeader[0]))
                    .headers(pathAndHeader[1].split(": ", 2))
                    .build();
            int answer = client.sendAsync(request, HttpResponse.BodyHandlers.discarding())
                    .join()
                    .statusCode();
            Assert.state(answer == status, () -> file + ": expected " + status + ", got " + answer);
        });
    }

    /** What one run of wrk got done. */
    record Outcome(long requests, double perSecond, double p99Millis) {}
}
