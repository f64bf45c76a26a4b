package dev.lanyard;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Requires a user whose login was strong enough, or recent enough. A browser that falls short logs in again and comes
 * back. Any other caller gets 401, with the challenge of RFC 9470.
 *
 * <p>If a class and its method both have the annotation, the login must satisfy both.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface StepUp {

    /** Values, one of which the {@code acr} claim must have. The provider is asked for them in this order. */
    String[] acr() default {};

    /** How long ago the user may have logged in, by the {@code auth_time} claim, such as {@code 5m}. */
    String maxAge() default "";
}
