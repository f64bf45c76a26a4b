package dev.lanyard.issuer;

import java.time.Duration;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Limits on the issuers that an IssuerLookup bean supplies.
 *
 * @param maxIssuers Most issuers from the bean to keep in memory.
 * @param maxAge How long Lanyard relies on an issuer from the bean before it asks again.
 * @param maxMisses Most unknown "iss" values to remember.
 * @param missAge How long Lanyard remembers that the bean does not know an "iss".
 * @param maxIssLength Longest "iss" that the bean is asked about.
 * @param maxConcurrent Most calls to the bean at a time for new "iss" values. As many more may renew known issuers.
 */
public record IssuerLookupProperties(
        @DefaultValue("20000") int maxIssuers,
        @DefaultValue("5m") Duration maxAge,
        @DefaultValue("10000") int maxMisses,
        @DefaultValue("10s") Duration missAge,
        @DefaultValue("512") int maxIssLength,
        @DefaultValue("4") int maxConcurrent) {}
