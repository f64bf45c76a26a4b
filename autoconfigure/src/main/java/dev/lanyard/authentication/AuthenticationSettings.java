package dev.lanyard.authentication;

import java.util.function.BooleanSupplier;

/**
 * How an {@code Authentication} is made.
 *
 * @param usesConverter whether a {@code JwtAuthenticationConverter} bean applies
 * @param converterDecidesScopes whether a scope that the bean leaves out is no authority, as in Spring Security
 */
public record AuthenticationSettings(
        PrincipalType principal, BooleanSupplier usesConverter, BooleanSupplier converterDecidesScopes) {}
