package dev.lanyard.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.springframework.beans.BeanUtils;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.test.context.TestContextManager;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.web.context.support.StandardServletEnvironment;

/** The project that a reader gets by copying the files of some pages. While it is open, it is the thread's classpath. */
final class ExampleProject implements AutoCloseable {

    private static final String PACKAGE = "com.example.notes.";

    /** The libraries that our tests have and a reader does not, unless a page adds them, with their auto-configurations. */
    private static final Map<String, String> OPTIONAL_LIBRARIES = Map.ofEntries(
            Map.entry("spring-boot-starter-actuator", "(?i).*(actuat|micrometer|health).*"),
            Map.entry("spring-boot-starter-data-redis", ".*\\.boot\\.data\\.(?!rest).*"),
            Map.entry("spring-boot-starter-data-rest", "(?i).*(data\\.?rest|hateoas).*"),
            Map.entry("spring-boot-starter-graphql", ".*\\.graphql\\..*"),
            Map.entry("spring-boot-starter-jersey", ".*\\.jersey\\..*"),
            Map.entry("spring-boot-starter-restclient", ".*\\.boot\\.(restclient|http\\.client)\\..*"),
            Map.entry("spring-boot-starter-security-oauth2", ".*\\.boot\\.security\\.oauth2\\..*"),
            Map.entry("spring-boot-starter-thymeleaf", ".*\\.thymeleaf\\..*"),
            Map.entry("spring-boot-starter-websocket", ".*\\.websocket\\..*"),
            Map.entry("spring-ai-starter", ".*\\.(ai|mcp)\\..*"),
            Map.entry("spring-cloud", ".*\\.(cloud|gateway)\\..*"),
            Map.entry("springdoc-openapi", "(?i).*(springdoc|openapi).*"));

    private final Map<String, Object> variables = new HashMap<>();
    private final List<ConfigurableApplicationContext> running = new ArrayList<>();
    private final URLClassLoader loader;
    private final ClassLoader previousLoader;

    /** A later page adds to an earlier one, and replaces its files and variables of the same name. */
    ExampleProject(Path folder, Page... pages) throws IOException {
        Map<String, String> files = new HashMap<>();
        List<String> dependencies = new ArrayList<>();
        for (Page page : pages) {
            files.putAll(page.files());
            variables.putAll(page.exportedVariables());
            dependencies.addAll(page.blocks("xml"));
        }
        files.put("application.properties", testSettings(dependencies.toString()));
        build(folder, files);
        loader = new URLClassLoader(
                new URL[] {folder.toUri().toURL()}, getClass().getClassLoader());
        previousLoader = ClassUtils.overrideThreadContextClassLoader(loader);
    }

    /** Writes the files into one folder, and compiles the Java among them there. */
    static void build(Path folder, Map<String, String> files) throws IOException {
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-parameters", "-d", folder.toString()));
        for (Map.Entry<String, String> entry : files.entrySet()) {
            Path file = folder.resolve(entry.getKey().replaceFirst("^src/\\w+/\\w+/", ""));
            Files.createDirectories(file.getParent());
            Files.writeString(file, entry.getValue());
            if (entry.getKey().endsWith(".java")) {
                arguments.add(file.toString());
            }
        }
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler().run(null, null, errors, arguments.toArray(String[]::new));
        assertThat(status).as(() -> errors.toString(StandardCharsets.UTF_8)).isZero();
    }

    private static String testSettings(String dependencies) {
        String excluded = ImportCandidates.load(AutoConfiguration.class, null).getCandidates().stream()
                .filter(name -> OPTIONAL_LIBRARIES.entrySet().stream()
                        .anyMatch(library ->
                                !dependencies.contains(library.getKey()) && name.matches(library.getValue())))
                .collect(Collectors.joining(","));
        return """
                server.address=127.0.0.1
                server.port=0
                server.shutdown=immediate
                spring.main.banner-mode=off
                logging.level.root=warn
                spring.autoconfigure.exclude=""" + excluded;
    }

    /** Starts one more instance, with only the variables that the pages export, and returns its URL. */
    String start(Clock clock) throws ClassNotFoundException {
        StandardEnvironment environment = new StandardServletEnvironment();
        String system = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
        environment.getPropertySources().replace(system, new SystemEnvironmentPropertySource(system, variables));
        SpringApplication application = new SpringApplication(loader.loadClass(PACKAGE + "NotesApplication"));
        application.setEnvironment(environment);
        application.setRegisterShutdownHook(false);
        application.addInitializers(context -> context.getBeanFactory().registerSingleton("lanyardClock", clock));
        running.add(application.run());
        return "http://127.0.0.1:" + environment.getProperty("local.server.port");
    }

    /** Runs one of the project's test classes as Spring's JUnit extension would, and returns how many tests passed. */
    int runTests(String className) throws Exception {
        Class<?> type = loader.loadClass(PACKAGE + className);
        Method[] tests =
                ReflectionUtils.getUniqueDeclaredMethods(type, method -> method.isAnnotationPresent(Test.class));
        TestContextManager spring = new TestContextManager(type);
        spring.beforeTestClass();
        try {
            for (Method test : tests) {
                Object instance = BeanUtils.instantiateClass(type);
                spring.prepareTestInstance(instance);
                spring.beforeTestMethod(instance, test);
                try {
                    ReflectionUtils.makeAccessible(test);
                    ReflectionUtils.invokeMethod(test, instance);
                } finally {
                    spring.afterTestMethod(instance, test, null);
                }
            }
        } finally {
            spring.afterTestClass();
            spring.getTestContext().markApplicationContextDirty(null);
        }
        return tests.length;
    }

    @Override
    public void close() throws IOException {
        running.forEach(ConfigurableApplicationContext::close);
        Thread.currentThread().setContextClassLoader(previousLoader);
        loader.close();
    }
}
