package dev.lanyard.checkup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.IssuerType;
import dev.lanyard.issuer.Provenance;
import dev.lanyard.settings.BootProperties;
import dev.lanyard.settings.IssuerCatalog;
import dev.lanyard.settings.LanyardProperties;
import dev.lanyard.settings.Settings;
import dev.lanyard.settings.Variable;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.ThrottledLog;
import dev.lanyard.support.Urls;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds settings that work, but leave the application less safe than it could be. */
final class SettingsCheck implements Check {

    private static final int STRONG_SECRET_BYTES = 32;
    private static final int MAX_OF_A_KIND = 20;
    private static final String MAKE_A_SECRET = "Set OAUTH_COOKIE_SECRET to the output of: openssl rand -base64 48";

    private final LanyardProperties properties;
    private final IssuerCatalog issuers;

    private final Settings settings;

    private final boolean inATest;

    SettingsCheck(Settings settings, IssuerCatalog issuers, boolean inATest) {
        this.inATest = inATest;
        this.settings = settings;
        this.properties = settings.properties();
        this.issuers = issuers;
    }

    @Override
    public List<Finding> run() {
        checkArrivals();
        List<Finding> findings = shortened(issuers.all().stream()
                .flatMap(issuer -> findingsOf(issuer).stream())
                .toList());
        if (properties.login().isOnFor(issuers.primary(), properties.cookie().secret() != null)) {
            checkCookieSecret(findings);
        } else if (properties.session().idleTimeout() != null
                || properties.session().maxLifetime() != null) {
            findings.add(new Finding(
                    "unused-settings",
                    "lanyard.session",
                    "lanyard.session.*",
                    "These lifetimes apply only to the OAuth cookie login, which is off.",
                    "Set OAUTH_COOKIE_CLIENT_ID, or remove them."));
        }
        if (properties.test().user() != null && !inATest) {
            findings.add(new Finding(
                    "unused-settings",
                    "lanyard.test",
                    "lanyard.test.*",
                    "These settings apply only in Spring tests, so nobody is signed in by them here.",
                    "Move them to src/test/resources/config/application.properties."));
        }
        if (properties.origins().skipCheck()) {
            findings.add(new Finding(
                    "origin-check-off",
                    "",
                    Variable.SKIP_ORIGIN_CHECK.label(),
                    "SKIP_ORIGIN_CHECK is set, so any site can make a signed-in browser send requests here.",
                    "Remove it, and list the sites that may call in VALID_ORIGINS."));
        }
        return findings;
    }

    /** What would stop the next start-up is not let in now. */
    private void checkArrivals() {
        ThrottledLog log =
                new ThrottledLog(SettingsCheck.class, issuers.context().clock());
        issuers.primary().checkArrivals(issuer -> {
            for (Finding finding : findingsOf(issuer)) {
                if (isAccepted(finding)) {
                    continue;
                } else if (properties.strict()) {
                    throw new InvalidSetting(
                            finding.where(),
                            finding.effect(),
                            finding.fix() + " Or accept the finding " + finding.id() + ".");
                }
                log.warn(() -> finding.where() + ": " + finding.effect() + " " + finding.fix());
            }
        });
    }

    private boolean isAccepted(Finding finding) {
        List<String> accepted = properties.acceptedFindings();
        return !accepted.isEmpty() && (accepted.contains(finding.kind()) || accepted.contains(finding.id()));
    }

    /** The first of each kind, and one finding for the others. One that is accepted by its id stays, so that the id still counts. */
    private List<Finding> shortened(List<Finding> all) {
        List<Finding> findings = new ArrayList<>();
        Map<String, Integer> counts = new HashMap<>();
        Map<String, List<Finding>> others = new LinkedHashMap<>();
        Set<String> accepted = Set.copyOf(properties.acceptedFindings());
        for (Finding finding : all) {
            if ((!accepted.isEmpty() && accepted.contains(finding.id()))
                    || counts.merge(finding.kind(), 1, Integer::sum) <= MAX_OF_A_KIND) {
                findings.add(finding);
            } else {
                others.computeIfAbsent(finding.kind(), kind -> new ArrayList<>())
                        .add(finding);
            }
        }
        others.forEach((kind, rest) -> findings.add(new Finding(
                kind,
                "more",
                rest.size() + " more issuers",
                "The same holds for each of them.",
                rest.get(0).fix())));
        return findings;
    }

    private static List<Finding> findingsOf(Issuer issuer) {
        List<Finding> findings = new ArrayList<>();
        if (issuer.isRemote() && issuer.rules().acceptsAnyRecipient()) {
            String iss = Urls.withoutSecrets(issuer.iss());
            findings.add(new Finding(
                    "no-audience",
                    iss,
                    "The issuer " + iss,
                    iss
                            + " has neither audiences nor client ids, so a token that it made for any other application works here.",
                    issuer.rules().requiredHeaders().containsKey("signer")
                            ? "An AWS load balancer's tokens have no audience. If \"requiredHeaders\" names your signer and client, accept this finding."
                            : "Set JWT_TRUSTED_AUDIENCES or JWT_TRUSTED_CLIENTIDS."));
        }
        if (issuer.answersToAny() && issuer.type() != IssuerType.INTROSPECTION) {
            findings.add(anyIssuer(issuer));
        }
        if (tenantsShareNames(issuer)) {
            String iss = Urls.withoutSecrets(issuer.iss());
            findings.add(new Finding(
                    "tenants-share-names",
                    iss,
                    "The issuer " + iss,
                    "Its tenants all have one iss here, and each chooses its own usernames, so one can name another's user.",
                    "Put {tenantid} in \"iss\", or use sub or oid as the usernameClaim."));
        }
        return findings;
    }

    private static Finding anyIssuer(Issuer issuer) {
        Provenance.Registration registration = issuer.provenance().registration();
        String iss = Urls.withoutSecrets(issuer.iss());
        return new Finding(
                "any-issuer",
                iss,
                "The issuer " + iss,
                "Spring Boot's settings give it no issuer-uri, so a token with any iss works here if these keys signed it. Some providers sign for all their customers with the same keys.",
                registration != null && registration.id().equals(issuer.iss())
                        ? "Set the issuer-uri of this registration's provider."
                        : "Set " + BootProperties.RESOURCE_SERVER + ".jwt.issuer-uri.");
    }

    private static boolean tenantsShareNames(Issuer issuer) {
        return issuer.tenantsOf(issuer.iss()).size() > 1
                && issuer.issFor("any").equals(issuer.iss())
                && !Set.of("sub", "oid").containsAll(issuer.rules().usernameClaims());
    }

    private void checkCookieSecret(List<Finding> findings) {
        String secret = properties.cookie().secret();
        String setting = Variable.OAUTH_COOKIE_SECRET.label();
        if (secret == null) {
            findings.add(new Finding(
                    "no-cookie-secret",
                    "",
                    setting,
                    "OAUTH_COOKIE_SECRET is not set, so the access and refresh tokens are in cookies unencrypted.",
                    MAKE_A_SECRET));
        } else if (secret.getBytes(UTF_8).length < STRONG_SECRET_BYTES) {
            findings.add(new Finding(
                    "weak-cookie-secret",
                    "",
                    setting,
                    "OAUTH_COOKIE_SECRET has fewer than 32 bytes, and whoever guesses it can forge sessions.",
                    MAKE_A_SECRET));
        }
        if (settings.isCookieShared() && settings.isCookieSecretTrimmed()) {
            findings.add(new Finding(
                    "trimmed-cookie-secret",
                    "",
                    setting,
                    "The secret has a final newline, blanks or quotes, which Lanyard drops and fastify-txstate keeps. Lanyard opens that service's cookies, but that service cannot open Lanyard's.",
                    "Remove them from the secret in every service."));
        }
    }
}
