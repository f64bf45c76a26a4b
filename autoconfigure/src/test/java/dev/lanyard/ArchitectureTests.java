package dev.lanyard;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import jakarta.servlet.http.HttpSession;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class ArchitectureTests {

    /** In the order of the manual's table: each may use only those before it. */
    private static final List<String> PACKAGES = documentedPackages();

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.lanyard");

    private static List<String> documentedPackages() {
        try {
            String page = Files.readString(Path.of("../docs/architecture.md"));
            return Pattern.compile("(?m)^\\| (?:`([a-z0-9.]+)`|\\(root\\)) \\|")
                    .matcher(page.substring(page.indexOf("## Packages")))
                    .results()
                    .map(row -> row.group(1) == null ? "dev.lanyard" : "dev.lanyard." + row.group(1))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Test
    void theLowerHalfKnowsNothingOfServlets() {
        noClasses()
                .that()
                .resideInAnyPackage(PACKAGES.subList(0, PACKAGES.indexOf("dev.lanyard.servlet")).stream()
                        .filter(name -> !name.equals("dev.lanyard"))
                        .toArray(String[]::new))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("jakarta.servlet..", "org.springframework.web.servlet..")
                .check(CLASSES);
    }

    @Test
    void noPackageGrowsIntoAHall() {
        for (String name :
                PACKAGES.stream().filter(name -> !name.equals("dev.lanyard")).toList()) {
            assertThat(CLASSES.getPackage(name).getClasses())
                    .filteredOn(type -> type.isTopLevelClass()
                            && !type.isArray()
                            && !type.getSimpleName().equals("package-info"))
                    .as(name)
                    .hasSizeBetween(1, 16);
        }
    }

    @Test
    void packagesUseOnlyThoseBeforeThem() {
        for (int i = 0; i < PACKAGES.size() - 1; i++) {
            noClasses()
                    .that()
                    .resideInAPackage(PACKAGES.get(i))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(PACKAGES.subList(i + 1, PACKAGES.size()).toArray(String[]::new))
                    .check(CLASSES);
        }
    }

    @Test
    void everyClassIsInAKnownPackage() {
        noClasses()
                .should()
                .resideOutsideOfPackages(PACKAGES.toArray(String[]::new))
                .check(CLASSES);
    }

    @Test
    void nothingAsksForAnHttpSession() {
        noClasses()
                .that()
                .doNotHaveSimpleName("CookielessRequest")
                .should()
                .dependOnClassesThat()
                .areAssignableTo(HttpSession.class)
                .check(CLASSES);
    }

    @Test
    void nothingReadsTheSystemClock() {
        noClasses()
                .should()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(Instant.class, "now")
                .check(CLASSES);
    }
}
