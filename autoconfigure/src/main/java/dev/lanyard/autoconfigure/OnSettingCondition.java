package dev.lanyard.autoconfigure;

import dev.lanyard.settings.Settings;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Matches when something is set under a property's name. */
abstract class OnSettingCondition implements Condition {

    private final String name;

    OnSettingCondition(String name) {
        this.name = name;
    }

    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
        return Settings.isSet(context.getEnvironment(), name);
    }

    /** The application issues tokens. */
    static final class Signer extends OnSettingCondition {
        Signer() {
            super("lanyard.signer");
        }
    }

    /** The application forwards tokens. */
    static final class Forwarding extends OnSettingCondition {
        Forwarding() {
            super("lanyard.forward-token-to");
        }
    }
}
