package dev.lanyard.authentication;

/** What {@code Authentication.getPrincipal()} returns. */
public enum PrincipalType {
    /** The {@link dev.lanyard.AuthInfo}. */
    AUTH_INFO,
    /** As in Spring Security: a {@code Jwt} for a token, and an {@code OidcUser} for a login. */
    SPRING
}
