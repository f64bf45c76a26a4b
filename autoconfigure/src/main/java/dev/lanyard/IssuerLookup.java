package dev.lanyard;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Define a bean of this type to trust issuers from your own data, such as one for each customer. Lanyard asks it about
 * an {@code iss} that no setting names, and remembers the answer. Use {@link IssuerChanges} when an answer changes.
 */
@FunctionalInterface
public interface IssuerLookup {
    /**
     * Returns the issuer's fields, named as in {@code JWT_TRUSTED_ISSUERS}, or null if it is not one of yours. The field
     * {@code iss} must be exactly the one asked for. If this method throws, the request gets a 503.
     *
     * @param iss text from a request that nobody has verified: look it up, and never build an answer from it
     */
    @Nullable
    Map<String, ?> find(String iss);
}
