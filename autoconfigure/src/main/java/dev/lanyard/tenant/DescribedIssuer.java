package dev.lanyard.tenant;

import dev.lanyard.authentication.AuthenticationFactory;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.IssuerContext;
import dev.lanyard.issuer.IssuerFactory;
import dev.lanyard.issuer.IssuerProperties;
import dev.lanyard.issuer.Provenance;
import dev.lanyard.support.InvalidSetting;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An issuer with the description that it was made from, by which a change is noticed. */
record DescribedIssuer(IssuerProperties properties, Issuer issuer) {
    // The users of API keys and of an application's own schemes have these as their iss.
    static final Set<String> RESERVED = Set.of("api-key", AuthenticationFactory.APPLICATION);

    /** The previous one if nothing has changed, so that all that is cached for it stays good. */
    static DescribedIssuer of(
            IssuerProperties properties,
            @Nullable DescribedIssuer previous,
            String source,
            IssuerContext context,
            Provenance provenance) {
        if (previous != null && previous.properties.equals(properties)) {
            return previous;
        }
        Issuer issuer = IssuerFactory.create(
                properties, source, context, provenance, previous == null ? null : previous.issuer);
        if (RESERVED.contains(issuer.iss())) {
            throw new InvalidSetting(
                    source,
                    "\"" + issuer.iss() + "\" is Lanyard's own name for other users.",
                    "Choose another \"iss\".");
        }
        return new DescribedIssuer(properties, issuer);
    }
}
