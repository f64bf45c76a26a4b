package dev.lanyard.authentication;

import java.util.function.Predicate;

/**
 * How an {@code Authentication} is made.
 *
 * @param converterIssuers the issuers, by {@code iss}, to whose tokens a {@code JwtAuthenticationConverter} bean applies
 */
public record AuthenticationSettings(PrincipalType principal, Predicate<String> converterIssuers) {}
