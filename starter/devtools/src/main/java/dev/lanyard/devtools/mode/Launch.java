package dev.lanyard.devtools.mode;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.AotDetector;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.cloud.CloudPlatform;
import org.springframework.context.aot.AbstractAotProcessor;
import org.springframework.core.env.CommandLinePropertySource;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.PropertySource;

/**
 * How the application was started.
 *
 * @param classes the directory that the main class came from; null for an archive
 * @param inTest whether a test framework is running
 * @param aheadOfTime whether the beans are fixed at build time, now or earlier
 */
record Launch(@Nullable Path classes, boolean inTest, boolean aheadOfTime) {

    private static final List<String> TEST_FRAMEWORKS = List.of(
            "org.junit.",
            "junit.framework.",
            "org.testng.",
            "org.spockframework.",
            "io.kotest.",
            "io.cucumber.",
            "org.scalatest.",
            "org.springframework.test.",
            "org.springframework.boot.test.",
            "org.apache.maven.surefire.",
            "org.gradle.api.internal.tasks.testing.");
    private static final List<String> PRODUCTION_PROFILES = List.of("prod", "production");

    /** Variables of platforms that Spring Boot does not detect. */
    private static final List<String> OTHER_CLOUDS = List.of(
            "K_SERVICE",
            "GAE_SERVICE",
            "AWS_LAMBDA_FUNCTION_NAME",
            "CONTAINER_APP_NAME",
            "FLY_APP_NAME",
            "RENDER_SERVICE_ID",
            "RAILWAY_ENVIRONMENT_NAME");

    static Launch of(SpringApplication application) {
        Class<?> main = application.getMainApplicationClass();
        // On any thread, since a test may start the application on another.
        boolean inTest = Thread.getAllStackTraces().values().stream()
                .flatMap(Stream::of)
                .anyMatch(frame -> TEST_FRAMEWORKS.stream().anyMatch(frame.getClassName()::startsWith));
        return new Launch(
                main == null ? null : ProjectFolder.directoryOf(main),
                inTest,
                AotDetector.useGeneratedArtifacts() || Boolean.getBoolean(AbstractAotProcessor.AOT_PROCESSING));
    }

    @Nullable
    Path project() {
        return classes == null ? null : ProjectFolder.of(classes);
    }

    /** What speaks against this being a developer's run; null if nothing does. */
    @Nullable
    String objection(ConfigurableEnvironment environment) {
        String cloud = cloudOf(environment);
        String[] active = environment.getActiveProfiles();
        String profile = Stream.of(active.length > 0 ? active : environment.getDefaultProfiles())
                .filter(name -> PRODUCTION_PROFILES.contains(name.toLowerCase(Locale.ROOT)))
                .findFirst()
                .orElse(null);
        if (aheadOfTime) {
            return "the application is compiled ahead of time";
        } else if (inTest) {
            return "a test is running";
        } else if (isStartedForTests(environment)) {
            return "spring-boot:start has started the application for tests";
        } else if (cloud != null) {
            return "the application runs on a cloud platform (" + cloud + ")";
        } else if (profile != null) {
            return "the profile \"" + profile + "\" is active";
        } else if (classes == null) {
            return "the application was not started from a folder of classes, but from a jar or another package";
        }
        return project() == null
                ? "the classes in " + classes + " are not the output of a Maven or Gradle project"
                : null;
    }

    // Whatever spring.main.cloud-platform denies: that setting may come from a file.
    private static @Nullable String cloudOf(ConfigurableEnvironment environment) {
        return Stream.concat(
                        Stream.of(CloudPlatform.values())
                                .filter(cloud -> cloud != CloudPlatform.NONE
                                        && (cloud.isDetected(environment) || cloud.isEnforced(environment)))
                                .map(CloudPlatform::name),
                        OTHER_CLOUDS.stream().filter(environment::containsProperty))
                .findFirst()
                .orElse(null);
    }

    // That goal passes the name by which it will stop the application.
    private static boolean isStartedForTests(ConfigurableEnvironment environment) {
        PropertySource<?> arguments =
                environment.getPropertySources().get(CommandLinePropertySource.COMMAND_LINE_PROPERTY_SOURCE_NAME);
        return arguments != null && arguments.containsProperty("spring.application.admin.jmx-name");
    }
}
