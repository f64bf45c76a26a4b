package dev.lanyard.issuer;

import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import dev.lanyard.support.Spelling;
import dev.lanyard.support.Urls;
import java.util.Arrays;

/** Where an issuer's keys come from. */
public enum IssuerType {
    OAUTH("oauth"),
    JWKS("jwks"),
    UNIFIED_AUTH("unified-auth"),
    PUBLIC_KEY("publicKey"),
    SECRET("secret"),
    /** No keys: every token is introspected. */
    INTROSPECTION("introspection"),
    /** No keys and no bearer tokens: a user-info URL says who has logged in. */
    USER_INFO("userInfo");

    private final String label;
    private final String uniformLabel;

    IssuerType(String label) {
        this.label = label;
        this.uniformLabel = Spelling.uniform(label);
    }

    static IssuerType of(IssuerProperties issuer, String setting) {
        String written = issuer.type();
        if (written == null) {
            return infer(issuer, setting);
        }
        String uniform = Spelling.uniform(written);
        for (IssuerType type : values()) {
            if (type.uniformLabel.equals(uniform)) {
                return type;
            }
        }
        throw new InvalidSetting(
                setting,
                "\"" + LogText.of(written) + "\" is not a type.",
                "Use one of " + Arrays.toString(values()) + ".");
    }

    private static IssuerType infer(IssuerProperties issuer, String setting) {
        if (UNIFIED_AUTH.label.equals(issuer.iss())) {
            return UNIFIED_AUTH;
        } else if (issuer.secret() != null || !issuer.secrets().isEmpty()) {
            return SECRET;
        } else if (issuer.publicKey() != null) {
            return PUBLIC_KEY;
        } else if (needsDiscovery(issuer)) {
            return OAUTH;
        } else if (issuer.url() != null) {
            return JWKS;
        } else if (issuer.introspection() != null) {
            return INTROSPECTION;
        } else if (issuer.login() != null && issuer.login().userInfoUrl() != null) {
            return USER_INFO;
        } else if (issuer.iss() != null && Urls.isHttp(issuer.iss().replace(IssuerNames.TENANT, "tenant"))) {
            return OAUTH;
        }
        throw new InvalidSetting(
                setting,
                "nothing says where its keys come from.",
                "Add \"url\", \"publicKey\" or \"secret\", or make \"iss\" the URL at which discovery starts.");
    }

    private static boolean needsDiscovery(IssuerProperties issuer) {
        return issuer.discoveryUrl() != null
                || (issuer.login() != null && issuer.login().authorizationUrl() == null)
                || (issuer.introspection() != null && issuer.introspection().url() == null);
    }

    /** Whether a provider runs it, which may make tokens for other applications too. */
    public boolean isRemote() {
        return this != PUBLIC_KEY && this != SECRET && this != USER_INFO;
    }

    @Override
    public String toString() {
        return label;
    }
}
