package dev.lanyard.issuer;

import org.jspecify.annotations.Nullable;

/**
 * Where an issuer's description comes from, with what Spring Boot's settings can say and Lanyard's cannot.
 *
 * @param unnamed whether the settings leave its {@code iss} open, so that its name is one that we made up
 * @param keysUrl a key set that wins over the one in the discovery document
 * @param registration the client registration of Spring Boot's that is its login
 */
public record Provenance(
        Kind kind,
        boolean unnamed,
        @Nullable String keysUrl,
        @Nullable Registration registration) {
    public static final Provenance SETTINGS = new Provenance(Kind.SETTINGS, false, null, null);
    public static final Provenance FILE = new Provenance(Kind.FILE, false, null, null);
    public static final Provenance LOOKUP = new Provenance(Kind.LOOKUP, false, null, null);

    /** Whether the issuer may change or go while the application runs. */
    public boolean isRunTime() {
        return kind != Kind.SETTINGS;
    }

    /** The places that describe issuers. */
    public enum Kind {
        SETTINGS,
        FILE,
        LOOKUP
    }

    /**
     * One of {@code spring.security.oauth2.client.registration}.
     *
     * @param redirectUri may hold Spring Security's variables for the base URL and its parts
     */
    public record Registration(String id, String redirectUri) {}
}
