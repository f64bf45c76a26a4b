package dev.lanyard.credential;

import dev.lanyard.AuthInfo;
import dev.lanyard.SecondCredential;
import dev.lanyard.authentication.Principals;
import dev.lanyard.authentication.UserAuthentication;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.security.authentication.AuthenticationCredentialsNotFoundException;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.annotation.AuthenticationPrincipal;

/** The parameters that stand for the caller, in handlers that Spring MVC does not call. */
public final class UserParameters {
    private UserParameters() {}

    /** {@code AuthInfo} or {@code Optional<AuthInfo>}. */
    public static boolean isUser(MethodParameter parameter) {
        return parameter.nestedIfOptional().getNestedParameterType() == AuthInfo.class;
    }

    /** Throws Spring Security's exception where the parameter needs a user and there is none. */
    public static @Nullable Object user(MethodParameter parameter, @Nullable Authentication caller) {
        // Only a request carries a second credential, and the user must never stand in for one.
        AuthInfo user =
                parameter.hasParameterAnnotation(SecondCredential.class) ? null : UserAuthentication.userOf(caller);
        if (user == null && !parameter.isOptional()) {
            throw noUser();
        }
        return parameter.getParameterType() == Optional.class ? Optional.ofNullable(user) : user;
    }

    /** {@code @AuthenticationPrincipal} on a type in which Lanyard can show its users, such as {@code Jwt}. */
    public static boolean isPrincipal(MethodParameter parameter) {
        MergedAnnotation<AuthenticationPrincipal> annotation =
                MergedAnnotations.from(parameter.getParameterAnnotations()).get(AuthenticationPrincipal.class);
        Class<?> type = parameter.getParameterType();
        return annotation.isPresent()
                && annotation.getString("expression").isEmpty()
                && (type == AuthInfo.class || Principals.offers(type));
    }

    /** Null for an anonymous caller, as with Spring's own resolvers. */
    public static @Nullable Object principal(MethodParameter parameter, @Nullable Authentication caller) {
        Class<?> type = parameter.getParameterType();
        if (caller == null && !parameter.isOptional()) {
            throw noUser();
        } else if (caller != null && type.isInstance(caller.getPrincipal())) {
            return caller.getPrincipal();
        }
        return type == AuthInfo.class ? UserAuthentication.userOf(caller) : Principals.as(caller, type);
    }

    private static AuthenticationCredentialsNotFoundException noUser() {
        return new AuthenticationCredentialsNotFoundException("This call needs a user");
    }
}
