package dev.lanyard.devtools.mode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lanyard.checkup.Finding;
import dev.lanyard.checkup.SpellingCheck;
import dev.lanyard.settings.LanyardProperties;
import dev.lanyard.settings.Settings;
import dev.lanyard.support.InvalidSetting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.env.SimpleCommandLinePropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

@ExtendWith(OutputCaptureExtension.class)
class DevModeTests {

    @TempDir
    private Path root;

    private final StandardEnvironment environment = new StandardEnvironment();

    @BeforeEach
    void noVariablesOfThisMachine() {
        variables(Map.of());
        ConfigurationPropertySources.attach(environment);
    }

    private void variables(Map<String, Object> variables) {
        environment
                .getPropertySources()
                .replace("systemEnvironment", new SystemEnvironmentPropertySource("systemEnvironment", variables));
    }

    private void file(Map<String, Object> properties) {
        environment.getPropertySources().addLast(new OriginTrackedMapPropertySource("application.yaml", properties));
    }

    private void arguments(String... arguments) {
        environment.getPropertySources().addFirst(new SimpleCommandLinePropertySource(arguments));
    }

    private Launch project(String buildFile, String classes) throws IOException {
        Files.createDirectories(root.resolve("app/src"));
        Files.writeString(root.resolve("app").resolve(buildFile), "");
        return new Launch(root.resolve("app").resolve(classes), false, false);
    }

    private Launch maven() throws IOException {
        return project("pom.xml", "target/classes");
    }

    private void start(Launch launch) {
        DotenvLoader.load(launch, environment, null);
        new DevModeSwitch(Supplier::get).apply(launch, environment);
    }

    private void assertOff(Launch launch, String reason) {
        DevMode mode = DevMode.decide(launch, environment);
        assertThat(mode.on()).isFalse();
        assertThat(mode.reason()).contains(reason);
    }

    @ParameterizedTest
    @CsvSource({
        "pom.xml,target/classes",
        "build.gradle,build/classes/java/main",
        "build.gradle.kts,build/classes/kotlin/main",
        "build.gradle,out/production/classes",
        "build.gradle,bin/main"
    })
    void isOnInAProjectsOutputFolder(String buildFile, String classes) throws IOException {
        assertThat(DevMode.decide(project(buildFile, classes), environment)).isEqualTo(new DevMode(true, null));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "classes",
                "BOOT-INF/classes",
                "target/extracted/BOOT-INF/classes",
                "target/app/WEB-INF/classes",
                "build/jib/classes",
                "../other/target/classes"
            })
    void isOffInAnUnpackedArchiveOrImageEvenBesideABuildFile(String classes) throws IOException {
        assertOff(
                new Launch(project("pom.xml", classes).classes().normalize(), false, false),
                "not the output of a Maven or Gradle project");
    }

    @Test
    void isOffWithoutTheSources() throws IOException {
        Launch launch = maven();
        Files.delete(root.resolve("app/src"));
        assertOff(launch, "not the output");
    }

    @Test
    void isOffFromAJar() {
        assertThat(ProjectFolder.directoryOf(DevModeTests.class)).isDirectory().hasFileName("test-classes");
        assertOff(new Launch(ProjectFolder.directoryOf(SpringApplication.class), false, false), "from a jar");
    }

    @Test
    void isOffOnACloudPlatform() throws IOException {
        variables(Map.of("KUBERNETES_SERVICE_HOST", "127.0.0.1", "KUBERNETES_SERVICE_PORT", "443"));
        assertOff(maven(), "KUBERNETES");
        variables(Map.of("DYNO", "web.1"));
        assertOff(maven(), "HEROKU");
        file(Map.of("spring.main.cloud-platform", "none"));
        assertOff(maven(), "HEROKU");
        variables(Map.of("K_SERVICE", "shop"));
        assertOff(maven(), "K_SERVICE");
    }

    @Test
    void isOffUnderAProductionProfile() throws IOException {
        environment.setDefaultProfiles("production");
        assertOff(maven(), "\"production\"");
        environment.setActiveProfiles("eu", "Prod");
        assertOff(maven(), "\"Prod\"");
    }

    @Test
    void isOffForTestsOnAnyThread() throws IOException {
        assertThat(CompletableFuture.supplyAsync(() -> Launch.of(new SpringApplication()))
                        .join()
                        .inTest())
                .isTrue();
        assertOff(new Launch(maven().classes(), true, false), "a test");
        arguments("--spring.application.admin.jmx-name=a:b=c");
        assertOff(maven(), "spring-boot:start");
    }

    @ParameterizedTest
    @ValueSource(strings = {"false", "off", "flase"})
    void canBeTurnedOffEvenAgainstForce(String value) throws IOException {
        file(Map.of("lanyard.dev.enabled", value));
        arguments("--lanyard.dev.force=true");
        assertOff(maven(), "lanyard.dev.enabled");
    }

    @Test
    void forceIsLoudAndCountsOnlyAtLaunch(CapturedOutput output) {
        Launch jar = new Launch(null, false, false);
        file(Map.of("lanyard.dev.force", "true"));
        start(jar);
        assertThat(output)
                .contains("development mode is off", "does not count in a configuration file")
                .doesNotContain("FORCED");
        variables(Map.of("LANYARD_DEV_FORCE", "true"));
        start(jar);
        assertThat(output).contains("FORCED ON", "from a jar");
        assertOff(new Launch(null, false, true), "ahead of time");
    }

    @Test
    void dotenvIsBetweenRealVariablesAndFiles() throws IOException {
        Launch launch = maven();
        Files.writeString(
                root.resolve("app/.env"),
                "export LANYARD_STRICT=true\nSERVER_PORT=1\nSPRING_APPLICATION_NAME=dotenv\nJWT_SECRET=${HOME}${x} as typed, and long enough\nlanyard.cookie.name=dotted");
        variables(Map.of("SERVER_PORT", "2"));
        file(Map.of("spring.application.name", "file"));
        start(launch);
        LanyardProperties properties = new Settings(environment).properties();
        assertThat(properties.strict()).isTrue();
        assertThat(properties.jwtSecret()).isEqualTo("${HOME}${x} as typed, and long enough");
        assertThat(properties.cookie().name()).isEqualTo("dotted");
        assertThat(environment.getProperty("server.port")).isEqualTo("2");
        assertThat(environment.getProperty("spring.application.name")).isEqualTo("dotenv");
    }

    @Test
    void aModuleUsesItsBuildsDotenvAndNoOtherFolders() throws IOException {
        maven();
        Files.createDirectory(root.resolve("app/.env"));
        Path outer = Files.writeString(root.resolve(".env"), "A=b");
        assertThat(ProjectFolder.dotenvOf(root.resolve("app"))).isNull();
        Files.writeString(root.resolve("pom.xml"), "");
        assertThat(ProjectFolder.dotenvOf(root.resolve("app"))).isEqualTo(outer);
    }

    @Test
    void dotenvCountsForNothingOnceAFileTurnsTheModeOff() throws IOException {
        Launch launch = maven();
        Files.writeString(root.resolve("app/.env"), "A='open");
        assertThatThrownBy(() -> start(launch))
                .isInstanceOf(InvalidSetting.class)
                .hasMessageContaining("line 1");
        file(Map.of("spring.main.cloud-platform", "kubernetes"));
        new DevModeSwitch(Supplier::get).apply(launch, environment);
        assertThat(environment.getPropertySources().contains(DotenvSource.NAME)).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"SPRING_PROFILES_ACTIVE=local", "SPRING_APPLICATION_JSON={}", "spring.config.import=x"})
    void aDotenvThatHasHadItsEffectCannotBeDropped(String line) throws IOException {
        Launch launch = maven();
        Files.writeString(root.resolve("app/.env"), line);
        DotenvLoader.load(launch, environment, null);
        file(Map.of("lanyard.dev.enabled", "false"));
        assertThatThrownBy(() -> new DevModeSwitch(Supplier::get).apply(launch, environment))
                .isInstanceOf(InvalidSetting.class)
                .hasMessageContaining("the rest of the file cannot");
    }

    @Test
    void aForcedTestReadsNoDotenv() throws IOException {
        Launch launch = new Launch(maven().classes(), true, false);
        Files.writeString(root.resolve("app/.env"), "A=b");
        arguments("--lanyard.dev.force=true");
        start(launch);
        assertThat(environment.getProperty("A")).isNull();
    }

    @Test
    void typosAreHarmlessToTheCoreAndCaughtHere() {
        file(Map.of("lanyard.dev.users[0].role", "admin"));
        variables(Map.of(
                "LANYARD_DEV_TOKENLIFETME", "1s", "LANYARD_DEV_USERS_0_USERNAME", "ada", "LANYARD_STRIKT", "true"));
        assertThat(new Settings(environment).properties().strict()).isFalse();
        assertThatThrownBy(() -> DevProperties.of(environment))
                .isInstanceOfSatisfying(
                        InvalidSetting.class, stop -> assertThat(stop.fix()).startsWith("Did you mean \"roles\"?"));
        assertThat(new SpellingCheck(environment, DevProperties.class).run())
                .extracting(Finding::fix)
                .containsExactly("Did you mean LANYARD_DEV_TOKENLIFETIME?");
        assertThat(new SpellingCheck(environment, null).run())
                .extracting(Finding::fix)
                .containsExactly("Did you mean LANYARD_STRICT?");
    }
}
