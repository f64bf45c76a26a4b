package dev.lanyard.outbound;

import org.jspecify.annotations.Nullable;

/**
 * An OAuth client for calls to one service.
 *
 * @param clientId Client id at the issuer.
 */
public record ServiceClientProperties(@Nullable String clientId) {}
