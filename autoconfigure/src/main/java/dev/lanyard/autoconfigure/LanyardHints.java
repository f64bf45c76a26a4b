package dev.lanyard.autoconfigure;

import dev.lanyard.AuthInfo;
import dev.lanyard.Permissions;
import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.settings.BootProperties;
import dev.lanyard.settings.LanyardProperties;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.BindingReflectionHintsRegistrar;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.ReflectionHints;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;

/** What Lanyard reaches by reflection or as a resource, for ahead-of-time builds. */
final class LanyardHints implements RuntimeHintsRegistrar {

    private static final String CAFFEINE = "com.github.benmanes.caffeine.cache.";

    @Override
    public void registerHints(RuntimeHints hints, @Nullable ClassLoader loader) {
        ReflectionHints reflection = hints.reflection();
        new BindingReflectionHintsRegistrar()
                .registerReflectionHints(
                        reflection,
                        LanyardProperties.class,
                        BootProperties.class,
                        AuthInfo.class,
                        AuthInfo.Issuer.class,
                        UserAuthentication.class);
        // Expressions in @PreAuthorize and in templates call these by name.
        reflection.registerType(AuthInfo.class, MemberCategory.INVOKE_PUBLIC_METHODS);
        reflection.registerType(Permissions.class, MemberCategory.INVOKE_PUBLIC_METHODS);
        hints.resources().registerPattern("dev/lanyard/page/pages.css");
        registerCaches(reflection, loader);
    }

    /** Caffeine loads a cache class and a node class whose names spell the features: values, bound and expiry. */
    private static void registerCaches(ReflectionHints reflection, @Nullable ClassLoader loader) {
        for (String bound : List.of("", "MS", "MW")) {
            for (String expiry : List.of("", "A", "W")) {
                for (String name : List.of(
                        "SS" + bound + expiry, "SI" + bound + expiry, "PS" + expiry + bound, "PW" + expiry + bound)) {
                    reflection.registerTypeIfPresent(
                            loader,
                            CAFFEINE + name,
                            MemberCategory.INVOKE_DECLARED_CONSTRUCTORS,
                            MemberCategory.ACCESS_DECLARED_FIELDS);
                }
            }
        }
    }
}
