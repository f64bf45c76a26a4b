package dev.lanyard.devtools.mode;

import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the Maven or Gradle project that the running code was compiled in. */
final class ProjectFolder {

    private static final List<String> BUILD_FILES =
            List.of("pom.xml", "build.gradle", "build.gradle.kts", "settings.gradle", "settings.gradle.kts");

    /** Where Maven, Gradle, IntelliJ and Eclipse put classes. An unpacked archive in a build folder is none of these. */
    private static final Pattern OUTPUT = Pattern.compile(
            "target/(test-)?classes|build/classes/\\w+/\\w+|out/(production|test)/[^/]+|bin(/(main|test|default))?");

    private static final int DEEPEST_OUTPUT = 4;

    private ProjectFolder() {}

    /** The class path entry that a class came from; null unless that is a plain directory. */
    static @Nullable Path directoryOf(Class<?> type) {
        // Not its code source, which a class that Boot's devtools reloaded may lack.
        URL url = type.getResource("/" + type.getName().replace('.', '/') + ".class");
        if (url == null || !url.getProtocol().equals("file")) {
            return null;
        }
        try {
            Path path = Path.of(url.toURI());
            for (int levels = type.getName().split("\\.", -1).length; levels > 0 && path != null; levels--) {
                path = path.getParent();
            }
            return path;
        } catch (URISyntaxException | IllegalArgumentException notALocalFile) {
            return null;
        }
    }

    /** Null unless the directory is the output of a project whose build file and sources are there. */
    static @Nullable Path of(Path classes) {
        Path folder = classes.getParent();
        for (int depth = 0; depth < DEEPEST_OUTPUT && folder != null; depth++) {
            String output = folder.relativize(classes).toString().replace('\\', '/');
            if (OUTPUT.matcher(output).matches() && hasBuildFile(folder) && Files.isDirectory(folder.resolve("src"))) {
                return folder;
            }
            folder = folder.getParent();
        }
        return null;
    }

    /** The project's .env, else that of the nearest build that it is a module of. A folder of that name is Python's. */
    static @Nullable Path dotenvOf(Path project) {
        for (Path folder = project; folder != null; folder = folder.getParent()) {
            if (hasBuildFile(folder) && Files.isRegularFile(folder.resolve(".env"))) {
                return folder.resolve(".env");
            } else if (Files.exists(folder.resolve(".git"))
                    || (!hasBuildFile(folder) && !hasBuildFile(folder.getParent()))) {
                break;
            }
        }
        return null;
    }

    private static boolean hasBuildFile(@Nullable Path folder) {
        return folder != null && BUILD_FILES.stream().anyMatch(name -> Files.isRegularFile(folder.resolve(name)));
    }
}
