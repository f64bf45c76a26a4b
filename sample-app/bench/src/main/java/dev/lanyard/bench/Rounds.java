package dev.lanyard.bench;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One measure of several servers, round by round. */
final class Rounds {

    private final Map<Setup, List<Double>> values = new EnumMap<>(Setup.class);

    void add(Setup setup, double value) {
        values.computeIfAbsent(setup, key -> new ArrayList<>()).add(value);
    }

    Set<Setup> setups() {
        return values.keySet();
    }

    double median(Setup setup) {
        return median(of(setup));
    }

    /** A server's ratios to each baseline that comes before it. */
    String ratios(Setup setup) {
        return setups().stream()
                .filter(base -> base.compareTo(setup) < 0 && base.isBaseline())
                .map(base -> ratio(setup, base) + " of " + base)
                .collect(Collectors.joining("; "));
    }

    void print(String measure) {
        System.out.println("\n| " + measure + " | Median | Ratios |\n| --- | --- | --- |");
        for (Setup setup : setups()) {
            System.out.printf(Locale.ROOT, "| %s | %,.2f | %s |%n", setup, median(setup), ratios(setup));
        }
    }

    // Each round has its own ratio, which cancels out the machine getting faster or slower.
    private String ratio(Setup setup, Setup base) {
        List<Double> ratios = IntStream.range(0, of(setup).size())
                .mapToObj(round -> of(setup).get(round) / of(base).get(round))
                .sorted()
                .toList();
        return String.format(
                Locale.ROOT,
                "%.2f (%.2f to %.2f)",
                median(ratios),
                ratios.get(ratios.size() / 4),
                ratios.get(ratios.size() * 3 / 4));
    }

    private List<Double> of(Setup setup) {
        return requireNonNull(values.get(setup));
    }

    private static double median(List<Double> values) {
        List<Double> sorted = values.stream().sorted().toList();
        return (sorted.get(sorted.size() / 2) + sorted.get((sorted.size() - 1) / 2)) / 2;
    }
}
