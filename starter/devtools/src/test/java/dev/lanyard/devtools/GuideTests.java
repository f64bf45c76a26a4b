package dev.lanyard.devtools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The guide's project in a JVM of its own, where no test framework runs, started as an IDE starts it. */
class GuideTests {

    private static final String CLASS_PATH = System.getProperty("java.class.path");
    private static final String MAIN = "com.example.notes.NotesApplication";

    @TempDir
    private Path project;

    private Path classes;
    private Process app;

    @BeforeEach
    void build() throws IOException {
        classes = Files.createDirectories(project.resolve("target/classes"));
        Files.writeString(project.resolve("pom.xml"), "");
        String guide = Files.readString(Path.of("../../docs/guides/develop-without-a-provider.md"))
                .replace("\r\n", "\n");
        for (MatchResult file : Pattern.compile("(?s)`(src/[^`]+)`:\n\n```\\w+\n(.*?)```")
                .matcher(guide)
                .results()
                .toList()) {
            Path path = project.resolve(file.group(1));
            Files.createDirectories(path.getParent());
            Files.writeString(path, file.group(2));
            if (file.group(1).endsWith(".java")) {
                run("javac", "-proc:none", "-cp", CLASS_PATH, "-d", classes.toString(), path.toString());
            } else {
                Files.copy(path, classes.resolve(path.getFileName()));
            }
        }
    }

    @AfterEach
    void stop() {
        app.destroyForcibly().onExit().join();
    }

    private static void run(String tool, String... arguments) {
        assertThat(ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, arguments))
                .isZero();
    }

    private void launch(Path code, String... settings) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                code + File.pathSeparator + CLASS_PATH,
                MAIN,
                "--server.address=127.0.0.1",
                "--server.port=0",
                "--server.shutdown=immediate",
                "--lanyard.provider.timeout=60s",
                "--spring.main.cloud-platform=none"));
        command.addAll(List.of(settings));
        app = new ProcessBuilder(command)
                .directory(project.toFile())
                .redirectErrorStream(true)
                .redirectOutput(project.resolve("log").toFile())
                .start();
    }

    private String log() throws IOException {
        return new String(Files.readAllBytes(project.resolve("log")), UTF_8);
    }

    /** The application's URL, as the log's link to the console gives it at its nth start. */
    private String awaitStart(int nth) throws IOException {
        Pattern link = Pattern.compile("console is at (\\S+)/\\.lanyard");
        await().atMost(Duration.ofMinutes(3))
                .until(() -> !app.isAlive() || link.matcher(log()).results().count() >= nth);
        assertThat(app.isAlive()).as(log()).isTrue();
        return link.matcher(log()).results().toList().get(nth - 1).group(1);
    }

    @Test
    void logsInWithDotenvAndStaysLoggedInThroughARestart() throws IOException {
        Files.writeString(
                project.resolve(".env"),
                "\uFEFFexport SPRING_PROFILES_ACTIVE=local # mine\r\nLANYARD_COOKIE_NAME='notes'\r\n",
                StandardCharsets.UTF_16LE);
        Files.writeString(
                classes.resolve("application-local.yaml"),
                "spring.application.name: Notes\nspring.config.import: file:.env[.properties]");
        launch(
                classes,
                "--spring.devtools.restart.poll-interval=200ms",
                "--spring.devtools.restart.quiet-period=100ms");
        String first = awaitStart(1);
        Browser browser = new Browser(first);
        Browser.Page choice = browser.open("/");
        assertThat(choice.text()).contains("Log in to Notes", "Erin Example");
        assertThat(browser.submit(choice, "user", "erin").body()).isEqualTo("Hello, erin [editor, reader]");
        assertThat(browser.get("/.lanyard/session").text())
                .contains("\"https://example.com/tenant\" : \"acme\"", "[ \"staff\", \"berlin\" ]");
        assertThat(log())
                .containsOnlyOnce("Started ")
                .containsOnlyOnce("started on port")
                .doesNotContain("WARN");

        Path settings = classes.resolve("application.yaml");
        Files.writeString(settings, Files.readString(settings).replace("editor, reader", "owner"));
        String second = awaitStart(2);
        assertThat(browser.get(second + "/").body()).isEqualTo("Hello, erin [editor, reader]");
        browser.submit(browser.get(second + "/.lanyard/session"), "action", "expire");
        Browser.Page refreshed = browser.get(second + "/");
        assertThat(refreshed.body()).isEqualTo("Hello, erin [owner]");
        assertThat(refreshed.header("Set-Cookie")).startsWith("notes");
        assertThat(log()).doesNotContain("WARN");
    }

    @Test
    void aJarInTheSameFolderGetsNothing() throws Exception {
        Files.writeString(project.resolve(".env"), "JWT_SECRET=a secret of at least thirty-two bytes");
        Path jar = project.resolve("target/notes.jar");
        run("jar", "cf", jar.toString(), "-C", classes.toString(), ".");
        launch(jar, "--spring.devtools.restart.enabled=false");
        assertThat(app.waitFor(3, TimeUnit.MINUTES)).isTrue();
        assertThat(log()).contains("development mode is off", "from a jar", "no issuer is set");
    }

    @Test
    void theProviderDoesNotKeepAFailedApplicationAlive() throws Exception {
        launch(classes, "--lanyard.except-routes=FETCH /{");
        assertThat(app.waitFor(3, TimeUnit.MINUTES)).isTrue();
        assertThat(log()).contains("lanyard.except-routes");
    }
}
