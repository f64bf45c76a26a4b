package dev.lanyard.issuer;

import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Limits on the issuers that an application supplies from its own data.
 *
 * @param maxIssuers Most such issuers to keep in memory.
 */
public record IssuerLookupProperties(@DefaultValue("20000") int maxIssuers) {}
