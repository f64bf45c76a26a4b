package dev.lanyard.authentication;

import java.util.function.BooleanSupplier;

/**
 * How an {@code Authentication} is made.
 *
 * @param usesConverter whether a {@code JwtAuthenticationConverter} bean applies
 */
public record AuthenticationSettings(PrincipalType principal, BooleanSupplier usesConverter) {}
