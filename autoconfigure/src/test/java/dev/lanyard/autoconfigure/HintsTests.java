package dev.lanyard.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.aot.hint.predicate.RuntimeHintsPredicates.reflection;
import static org.springframework.aot.hint.predicate.RuntimeHintsPredicates.resource;

import dev.lanyard.AuthInfo;
import dev.lanyard.page.BuiltInPages;
import dev.lanyard.settings.Property;
import java.lang.reflect.RecordComponent;
import org.junit.jupiter.api.Test;
import org.springframework.aot.hint.RuntimeHints;

/** The consumer script checks Caffeine's hints against the classes that a running application loads. */
class HintsTests {

    private final RuntimeHints hints = new RuntimeHints();

    HintsTests() {
        new LanyardHints().registerHints(hints, getClass().getClassLoader());
    }

    @Test
    void everySettingCanBeBound() {
        assertThat(Property.all()).isNotEmpty().allSatisfy(property -> {
            RecordComponent field = property.field();
            assertThat(hints)
                    .matches(reflection().onMethodInvocation(field.getAccessor()))
                    .matches(reflection()
                            .onConstructorInvocation(field.getDeclaringRecord().getDeclaredConstructors()[0]));
        });
    }

    @Test
    void usersCanBeWrittenAndPagesStyled() {
        assertThat(BuiltInPages.class.getResource("pages.css")).isNotNull();
        assertThat(hints)
                .matches(reflection().onMethodInvocation(AuthInfo.class, "toJson"))
                .matches(reflection().onMethodInvocation(AuthInfo.Issuer.class, "logoutUrl"))
                .matches(resource()
                        .forResource(BuiltInPages.class.getPackageName().replace('.', '/') + "/pages.css"));
    }
}
