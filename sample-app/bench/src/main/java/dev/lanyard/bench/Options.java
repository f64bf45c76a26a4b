package dev.lanyard.bench;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.util.Assert;

/** The command line: times in seconds, of which the warm-up's is a limit, a pattern that picks the work, and the servers' JVM. */
record Options(int warmup, int rounds, int seconds, int starts, Pattern only, String java, List<String> jvm) {

    private static final String WITH_TARGETS = "Repeated|Cookie|Path|Actuator|New ES|Start-up";

    static Options parse(String[] args) {
        Map<String, String> values = new HashMap<>(Map.of(
                "warmup",
                "60",
                "rounds",
                "11",
                "starts",
                "7",
                "seconds",
                "1",
                "only",
                WITH_TARGETS,
                "java",
                Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        List<String> jvm = new ArrayList<>();
        for (String arg : args) {
            Matcher option = Pattern.compile("--(warmup|rounds|seconds|starts|only|java|jvm)=(.*)")
                    .matcher(arg);
            Assert.isTrue(option.matches(), () -> "Unknown option " + arg + "; see the head of the run script");
            if (option.group(1).equals("jvm")) {
                jvm.add(option.group(2));
            }
            values.put(option.group(1), option.group(2));
        }
        UnaryOperator<String> value = name -> requireNonNull(values.get(name));
        return new Options(
                Integer.parseInt(value.apply("warmup")),
                Integer.parseInt(value.apply("rounds")),
                Integer.parseInt(value.apply("seconds")),
                Integer.parseInt(value.apply("starts")),
                Pattern.compile(value.apply("only")),
                value.apply("java"),
                jvm);
    }

    boolean picks(String work) {
        return only.matcher(work).find();
    }
}
