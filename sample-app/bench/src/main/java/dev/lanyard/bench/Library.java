package dev.lanyard.bench;

import java.io.File;
import java.nio.file.Path;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a server may have on its class path beside Spring MVC, known by the names of its jars. */
enum Library {
    LANYARD("lanyard-spring|oauth2-client|oidc|caffeine|bucket4j"),
    SPRING_SECURITY("security|nimbus"),
    ACTUATOR("actuator|boot-health|boot-micrometer|micrometer-(core|jakarta)|HdrHistogram|LatencyUtils"),
    BOUNCY_CASTLE("bcprov"),
    CORRETTO("Corretto"),
    JMH("jmh|spring-test");

    private final Pattern jars;

    Library(String jars) {
        this.jars = Pattern.compile(jars);
    }

    /** The benchmark's own class path, without the jars of the other libraries. */
    static String classPath(Set<Library> wanted) {
        return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .filter(entry -> !entry.isEmpty()
                        && Stream.of(values()).allMatch(library -> wanted.contains(library) || !library.owns(entry)))
                .collect(Collectors.joining(File.pathSeparator));
    }

    private boolean owns(String entry) {
        return jars.matcher(Path.of(entry).getFileName().toString()).find();
    }
}
