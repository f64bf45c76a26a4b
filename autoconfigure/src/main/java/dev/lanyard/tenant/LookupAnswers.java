package dev.lanyard.tenant;

import dev.lanyard.issuer.IssuerContext;
import dev.lanyard.issuer.IssuerProperties;
import dev.lanyard.issuer.IssuerType;
import dev.lanyard.issuer.Provenance;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.key.VerificationKey;
import dev.lanyard.settings.IssuerJson;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.Urls;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes issuers of a lookup's answers. Customers may have typed those, so they can do less than the settings. */
record LookupAnswers(TrustedIssuers issuers, IssuerContext context) {
    private static final String SOURCE = "the answer of the IssuerLookup bean";

    /** Throws {@link InvalidSetting} for an answer that cannot be trusted. */
    DescribedIssuer read(String iss, Map<String, ?> fields, @Nullable DescribedIssuer previous) {
        String setting = SOURCE + " for \"" + Urls.withoutSecrets(iss) + "\"";
        IssuerProperties properties = IssuerJson.fromMap(fields, setting);
        if (!iss.equals(InvalidSetting.require(properties.iss(), setting, "iss"))) {
            throw new InvalidSetting(
                    setting,
                    "its \"iss\" is another one.",
                    "Compare the whole text, with its letter case and its final slash.");
        }
        checkFields(iss, properties, setting);
        // Anybody can name the shared client, so that is no reason to send them its secret.
        DescribedIssuer described =
                DescribedIssuer.of(properties, previous, SOURCE, context.withoutLogin(), Provenance.LOOKUP);
        if (properties.introspection() != null && described.issuer().type() != IssuerType.INTROSPECTION) {
            throw notHere("introspection", "An opaque token has no iss to look up.", setting);
        }
        issuers.admit(described.issuer(), setting);
        return described;
    }

    private static void checkFields(String iss, IssuerProperties properties, String setting) {
        if (properties.bearerTokenFile() != null) {
            throw notHere("bearerTokenFile", "It would send a local file to the issuer.", setting);
        } else if (!properties.aliases().isEmpty() || iss.contains(VerificationKey.ANY_TENANT)) {
            throw notHere(
                    properties.aliases().isEmpty() ? VerificationKey.ANY_TENANT : "aliases",
                    "An answer speaks for one iss.",
                    setting);
        } else if (properties.decryptionKey() != null) {
            throw notHere("decryptionKey", "An encrypted token shows no iss to look up.", setting);
        }
    }

    private static InvalidSetting notHere(String field, String reason, String setting) {
        return new InvalidSetting(
                setting,
                "a looked-up issuer cannot have \"" + field + "\". " + reason,
                "Remove it, or describe this issuer in lanyard.issuers-file.");
    }
}
