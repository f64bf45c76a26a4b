package dev.lanyard.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.IssuerContext;
import dev.lanyard.issuer.IssuerFactory;
import dev.lanyard.issuer.IssuerProperties;
import dev.lanyard.issuer.IssuerType;
import dev.lanyard.issuer.Provenance;
import dev.lanyard.settings.BootProperties.Jwt;
import dev.lanyard.settings.BootProperties.OpaqueToken;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.Urls;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.Environment;
import org.springframework.core.io.ResourceLoader;

/** Makes issuers of Spring Boot's own OAuth settings, for an application that has none of Lanyard's. */
public final class BootAdoption {
    /** Nothing is adopted. */
    public static final BootAdoption NONE = new BootAdoption();

    private static final String UNNAMED = "resource-server";
    private static final String KEY_SETTING = BootProperties.RESOURCE_SERVER + ".jwt.public-key-location";

    private final List<Entry> entries = new ArrayList<>();
    private final Map<String, String> leftOut = new LinkedHashMap<>();
    private boolean resourceServer;

    private BootAdoption() {}

    public static BootAdoption of(Environment environment, ResourceLoader resources, Settings settings) {
        BootProperties boot = BootProperties.of(environment);
        boolean sealed = settings.properties().cookie().secret() != null;
        BootAdoption adoption = new BootAdoption();
        List<BootLogin> logins = adoption.usableLogins(boot.client(), prefixes(environment, settings));
        if (boot.resourceserver().isSet()) {
            adoption.addResourceServer(boot.resourceserver(), logins, sealed, settings.isCookieShared(), resources);
        } else {
            logins.forEach(login -> adoption.addLogin(login, sealed));
        }
        return adoption;
    }

    private static List<String> prefixes(Environment environment, Settings settings) {
        String publicUrl = settings.properties().publicUrl();
        String root = publicUrl != null
                ? publicUrl.replaceFirst("^[^/]+//[^/]+", "")
                : environment.getProperty("server.servlet.context-path", "");
        return Stream.of(root, environment.getProperty("spring.mvc.servlet.path", ""))
                .map(Urls::withoutFinalSlash)
                .toList();
    }

    private List<BootLogin> usableLogins(BootProperties.Client client, List<String> prefixes) {
        List<BootLogin> usable = new ArrayList<>();
        client.registration().forEach((id, registration) -> {
            if (registration.isLogin()) {
                BootLogin login = new BootLogin(id, registration, client.provider(), prefixes);
                String obstacle = login.obstacle();
                if (obstacle == null) {
                    usable.add(login);
                } else {
                    leftOut.put(login.setting(), obstacle);
                }
            }
        });
        return usable;
    }

    private void addResourceServer(
            BootProperties.ResourceServer server,
            List<BootLogin> logins,
            boolean sealed,
            boolean shared,
            ResourceLoader resources) {
        resourceServer = true;
        Jwt jwt = server.jwt();
        if (jwt.namedAudiences().isEmpty() && !jwt.audiences().isEmpty()) {
            throw new InvalidSetting(
                    BootProperties.RESOURCE_SERVER + ".jwt.audiences",
                    "it is blank.",
                    "Name an audience, or remove it.");
        }
        BootLogin login = onlyLoginOf(jwt, logins, sealed && !shared);
        String iss = jwt.issuerUri() != null || login == null
                ? jwt.issuerUri()
                : login.provider().issuerUri();
        Map<String, @Nullable Object> fields = new HashMap<>();
        fields.put("iss", requireNonNullElse(iss, UNNAMED));
        fields.put("audiences", jwt.namedAudiences());
        fields.put("introspection", introspection(server.opaquetoken()));
        boolean discovered =
                (jwt.issuerUri() != null && jwt.jwkSetUri() == null) || (login != null && login.isDiscovered());
        addKeys(jwt, discovered, resources, fields);
        if (login != null) {
            fields.put("login", login.fields(sealed));
            // A service's token has no profile.
            fields.put(
                    "usernameClaim",
                    Stream.of(login.usernameClaim(), "sub").distinct().toList());
        }
        entries.add(new Entry(
                IssuerJson.fromMap(fields, BootProperties.RESOURCE_SERVER),
                BootProperties.RESOURCE_SERVER,
                new Provenance(
                        Provenance.Kind.SETTINGS,
                        iss == null,
                        discovered ? jwt.jwkSetUri() : null,
                        login == null ? null : login.registration())));
    }

    /** Another issuer's login would make its tokens count on routes that took only the resource server's. */
    private @Nullable BootLogin onlyLoginOf(Jwt jwt, List<BootLogin> logins, boolean needsRecord) {
        BootLogin same = logins.stream()
                .filter(login -> isSameIssuer(jwt, login))
                .findFirst()
                .orElse(null);
        for (BootLogin login : logins) {
            if (!login.equals(same)) {
                leftOut.put(
                        login.setting(),
                        isSameIssuer(jwt, login)
                                ? "An earlier registration is the login of its issuer."
                                : "Its provider is not the resource server's issuer.");
            }
        }
        if (same != null && !needsRecord && !jwt.audiences().isEmpty()) {
            leftOut.put(
                    same.setting(),
                    "Without OAUTH_COOKIE_SECRET, or with shared cookies, its tokens for other audiences would count when sent in a cookie.");
            return null;
        }
        return same;
    }

    private static boolean isSameIssuer(Jwt jwt, BootLogin login) {
        String iss = login.provider().issuerUri();
        if (iss != null && jwt.issuerUri() != null) {
            return Urls.withoutFinalSlash(iss).equals(Urls.withoutFinalSlash(jwt.issuerUri()));
        }
        return login.hasIdTokens()
                && jwt.jwkSetUri() != null
                && jwt.jwkSetUri().equals(login.provider().jwkSetUri());
    }

    private void addKeys(Jwt jwt, boolean discovered, ResourceLoader resources, Map<String, @Nullable Object> fields) {
        boolean published = jwt.issuerUri() != null || jwt.jwkSetUri() != null;
        if (published) {
            fields.put("type", discovered ? IssuerType.OAUTH : IssuerType.JWKS);
            fields.put("url", discovered ? null : jwt.jwkSetUri());
            if (jwt.publicKeyLocation() != null) {
                // It may well be a development key that a profile's issuer-uri replaces.
                leftOut.put(KEY_SETTING, "As in Spring Boot, issuer-uri and jwk-set-uri take its place.");
            }
        } else if (jwt.publicKeyLocation() != null) {
            fields.put("type", IssuerType.PUBLIC_KEY);
            fields.put("publicKey", read(jwt.publicKeyLocation(), resources));
        } else {
            fields.put("type", IssuerType.INTROSPECTION);
        }
        // Spring's default, except that with discovery it takes those of the keys.
        fields.put("algorithms", jwt.jwsAlgorithms().isEmpty() && !discovered ? List.of("RS256") : jwt.jwsAlgorithms());
    }

    private static String read(String location, ResourceLoader resources) {
        try {
            return resources.getResource(location).getContentAsString(UTF_8);
        } catch (IOException | IllegalArgumentException e) {
            throw new InvalidSetting(
                    KEY_SETTING, "there is no file to read there.", "Write classpath:key.pub or file:/path/key.pub.");
        }
    }

    private static @Nullable Map<String, String> introspection(OpaqueToken opaque) {
        String setting = BootProperties.RESOURCE_SERVER + ".opaquetoken";
        return opaque.introspectionUri() == null
                ? null
                : Map.of(
                        "url",
                        opaque.introspectionUri(),
                        "clientId",
                        InvalidSetting.require(opaque.clientId(), setting, "client-id"),
                        "clientSecret",
                        InvalidSetting.require(opaque.clientSecret(), setting, "client-secret"));
    }

    private void addLogin(BootLogin login, boolean sealed) {
        BootProperties.Provider provider = login.provider();
        String iss = requireNonNullElse(provider.issuerUri(), login.id());
        Map<String, @Nullable Object> fields = new HashMap<>();
        fields.put("iss", iss);
        fields.put("login", login.fields(sealed));
        fields.put("usernameClaim", List.of(login.usernameClaim()));
        fields.put("requireExpiry", true);
        if (login.hasIdTokens()) {
            fields.put("type", login.isDiscovered() ? IssuerType.OAUTH : IssuerType.JWKS);
            fields.put("url", login.isDiscovered() ? null : provider.jwkSetUri());
            // Nothing in a registration says that the provider's tokens for anybody else should count.
            fields.put("audiences", List.of(login.clientId()));
            fields.put("clientIds", List.of(login.clientId()));
        } else {
            fields.put("type", IssuerType.USER_INFO);
        }
        Entry entry = new Entry(
                IssuerJson.fromMap(fields, login.setting()),
                login.setting(),
                new Provenance(
                        Provenance.Kind.SETTINGS,
                        provider.issuerUri() == null,
                        login.isDiscovered() ? provider.jwkSetUri() : null,
                        login.registration()));
        if (entries.stream().noneMatch(earlier -> earlier.name().equals(entry.name()))) {
            entries.add(entry);
        } else {
            leftOut.put(
                    login.setting(),
                    provider.issuerUri() != null
                            ? "An earlier registration is the login of its issuer."
                            : "Its provider has no issuer-uri, so its tokens cannot be told from those of an earlier registration.");
        }
    }

    List<Issuer> create(IssuerContext context) {
        return entries.stream()
                .map(entry ->
                        IssuerFactory.create(entry.properties(), entry.setting(), context, entry.provenance(), null))
                .toList();
    }

    /** Whether Spring Boot's settings were looked at, so that {@link #leftOut()} names all that is not used. */
    public boolean isTried() {
        return !equals(NONE);
    }

    boolean hasResourceServer() {
        return resourceServer;
    }

    /** The settings that were not adopted, each with the reason. */
    public Map<String, String> leftOut() {
        return Collections.unmodifiableMap(leftOut);
    }

    private record Entry(IssuerProperties properties, String setting, Provenance provenance) {
        /** What selects it; empty for an issuer that answers to any name. */
        String name() {
            return provenance.unnamed() && properties.url() != null
                    ? ""
                    : Urls.withoutFinalSlash(String.valueOf(properties.iss()));
        }
    }
}
