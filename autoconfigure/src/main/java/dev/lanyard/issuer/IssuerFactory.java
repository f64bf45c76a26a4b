package dev.lanyard.issuer;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.nimbusds.jose.jwk.JWK;
import dev.lanyard.discovery.KeySource;
import dev.lanyard.key.DecryptionKey;
import dev.lanyard.key.VerificationKey;
import dev.lanyard.provider.ClientCredentials;
import dev.lanyard.provider.InternalUrls;
import dev.lanyard.provider.ProviderClient;
import dev.lanyard.provider.ProviderMetadata.Endpoint;
import dev.lanyard.support.Hashes;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import dev.lanyard.support.Urls;
import java.net.URI;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Checks one issuer's settings and builds it, without calling anybody. */
public final class IssuerFactory {

    private static final Logger log = LoggerFactory.getLogger(IssuerFactory.class);
    private static final Pattern LOAD_BALANCER_KEYS =
            Pattern.compile("public-keys\\.auth\\.elb\\.|/aws-elb-public-keys-");

    private final IssuerProperties properties;
    private final IssuerContext context;
    private final String setting;
    private final String iss;
    private final IssuerType type;
    private final Provenance provenance;

    private IssuerFactory(IssuerProperties properties, String source, IssuerContext context, Provenance provenance) {
        this.provenance = provenance;
        this.properties = properties;
        this.context = context;
        this.iss = InvalidSetting.require(properties.iss(), source, "iss");
        this.setting = source + ", issuer \"" + Urls.withoutSecrets(iss) + "\"";
        this.type = IssuerType.of(properties, setting);
    }

    /** {@code source} names the setting for error messages. */
    public static Issuer create(IssuerProperties properties, String source, IssuerContext context) {
        return create(properties, source, context, Provenance.SETTINGS, null);
    }

    /** {@code previous} is the issuer of the same name whose place it takes, and whose fetched keys it may keep. */
    public static Issuer create(
            IssuerProperties properties,
            String source,
            IssuerContext context,
            Provenance provenance,
            @Nullable Issuer previous) {
        return new IssuerFactory(properties, source, context, provenance).build(previous);
    }

    /** The application itself as an issuer, with an HMAC secret or with public JWKs. */
    public static Issuer own(
            String iss, @Nullable String secret, List<JWK> publicKeys, TokenRules rules, IssuerContext context) {
        Set<VerificationKey> keys = new LinkedHashSet<>();
        if (secret != null) {
            keys.add(VerificationKey.ofSecret(null, secret, "lanyard.signer.secret"));
        }
        for (JWK jwk : publicKeys) {
            Map<String, Object> json = jwk.toJSONObject();
            VerificationKey key = VerificationKey.ofJwk(json);
            if (key == null) {
                throw new InvalidSetting(
                        "lanyard.signer.keys",
                        "the key \"" + LogText.of(jwk.getKeyID()) + "\" is not a usable signature key.",
                        "Use RSA of at least 2048 bits, P-256, P-384, P-521 or Ed25519.");
            }
            keys.add(key);
        }
        return new Issuer(
                new IssuerNames(iss, List.of(), List.of()),
                secret != null ? IssuerType.SECRET : IssuerType.PUBLIC_KEY,
                rules,
                new IssuerKeys(keys, null, KeySource.NONE, "", null),
                new ProviderClient(iss, context.internalUrls(), context.providers()),
                Issuer.Services.NONE,
                Provenance.SETTINGS);
    }

    private Issuer build(@Nullable Issuer previous) {
        IssuerNames names = new IssuerNames(iss, properties.aliases(), properties.tenants());
        if (names.lacksTenants()) {
            throw new InvalidSetting(
                    setting,
                    "{tenantid} without \"tenants\" would trust every organization in the world.",
                    "List the tenant ids in \"tenants\".");
        }
        rejectUnusedKeys();
        String url = url();
        String base = type == IssuerType.UNIFIED_AUTH ? unifiedAuthBase(requireNonNull(url)) : null;
        ProviderClient client = new ProviderClient(iss, internalUrls(url), context.providers(), provenance.isRunTime());
        String logoutUrl = resolve(url, properties.logoutUrl(), "logoutUrl", base, "/logout");
        Issuer.Services services = new Issuer.Services(
                url,
                base,
                resolve(url, properties.validateUrl(), "validateUrl", base, "/validateToken"),
                logoutUrl,
                login(),
                introspection(),
                configuredEndpoints(logoutUrl));
        TokenRules rules = TokenRules.of(properties, type, context, setting);
        requireSigner(url, rules);
        rejectClientSecretAsKey(services, rules);
        KeyLocation location = location(keysUrl(url, rules), services);
        KeySource published = KeySource.NONE;
        if (location != null) {
            boolean same = previous != null && location.equals(previous.keys().location());
            published = same ? requireNonNull(previous).keys().published() : location.open(names, client, setting);
        }
        IssuerKeys keys = new IssuerKeys(configuredKeys(), location, published, keyTerms(), decryption());
        return new Issuer(names, type, limited(rules, names), keys, client, services, provenance);
    }

    // It is sealed into sessions, so its form must not change.
    private String keyTerms() {
        LoginClientProperties login = requireNonNullElse(properties.login(), LoginClientProperties.UNSET);
        return !provenance.isRunTime()
                ? ""
                : Hashes.id(Stream.of(
                                properties.url(),
                                properties.internalUrl(),
                                properties.discoveryUrl(),
                                login.tokenUrl(),
                                login.userInfoUrl(),
                                properties.publicKey(),
                                properties.secret(),
                                new TreeMap<>(properties.secrets()),
                                new TreeSet<>(properties.algorithms()))
                        .map(String::valueOf)
                        .toArray(String[]::new));
    }

    // Last of all: an audience from Spring Boot's settings must not make anything trusted that was not before.
    private TokenRules limited(TokenRules rules, IssuerNames names) {
        IssuerContext.AudienceLimit limit = context.audienceLimit();
        return limit != null && limit.isFor(names.all()) ? rules.withAudiences(limit.narrow(rules.audiences())) : rules;
    }

    private @Nullable KeyLocation location(@Nullable String url, Issuer.Services services) {
        if (url == null || type == IssuerType.INTROSPECTION) {
            return null;
        }
        Map<Endpoint, String> endpoints = new EnumMap<>(Endpoint.class);
        endpoints.compute(Endpoint.KEYS, (name, none) -> checked(provenance.keysUrl(), "jwk-set-uri"));
        endpoints.compute(
                Endpoint.INTROSPECTION,
                (name, none) -> type == IssuerType.OAUTH ? services.endpoints().get(name) : null);
        return new KeyLocation(
                type,
                type == IssuerType.OAUTH ? properties.aliases() : List.of(),
                url,
                properties.internalUrl(),
                checked(properties.discoveryUrl(), "discoveryUrl"),
                properties.bearerTokenFile(),
                endpoints.isEmpty() ? Map.of() : endpoints);
    }

    // A field that would be ignored is a mistake about which keys are trusted.
    private void rejectUnusedKeys() {
        boolean keyless = type == IssuerType.INTROSPECTION || type == IssuerType.USER_INFO;
        String unused = null;
        if (keyless && keyField() != null) {
            unused = keyField();
        } else if (properties.bearerTokenFile() != null
                && (keyless || (!type.isRemote() && properties.url() == null))) {
            unused = "bearerTokenFile";
        } else if (properties.discoveryUrl() != null && type != IssuerType.OAUTH) {
            unused = "discoveryUrl";
        } else if (properties.url() != null && type == IssuerType.USER_INFO) {
            unused = "url";
        }
        if (unused != null) {
            throw new InvalidSetting(
                    setting,
                    "an issuer of type " + type + " does not use \"" + unused + "\".",
                    "Remove it, or change \"type\". A client's secret goes in login.clientSecret or introspection.clientSecret.");
        }
    }

    // Whoever knows a client's secret could then sign as any user.
    private void rejectClientSecretAsKey(Issuer.Services services, TokenRules rules) {
        boolean hasClient = services.login() != null || services.introspection() != null;
        if (type.isRemote()
                && hasClient
                && properties.secret() != null
                && rules.algorithms().stream().noneMatch(name -> name.startsWith("HS"))) {
            throw new InvalidSetting(
                    setting,
                    "\"secret\" is a key that signs tokens, but this may be a client's secret.",
                    "Move it to login.clientSecret or introspection.clientSecret. If it does sign tokens, list the issuer's \"algorithms\".");
        }
    }

    /** Where 1.0 started and ignored the URL, roles without an audience cannot stop start-up as they do for other issuers. */
    private @Nullable String keysUrl(@Nullable String url, TokenRules rules) {
        if (url != null && rules.acceptsAnyRecipient() && !rules.rolesClaims().isEmpty()) {
            if (provenance.isRunTime()) {
                throw TokenRules.rolesWithoutRecipient(setting);
            }
            log.warn(
                    "{}: the keys at \"url\" are not used, since a role in any other application of this provider would count here. Add \"audiences\" or \"clientIds\".",
                    setting);
            return null;
        }
        return url;
    }

    private @Nullable String keyField() {
        if (properties.secret() != null || !properties.secrets().isEmpty()) {
            return "secret";
        } else if (properties.publicKey() != null) {
            return "publicKey";
        }
        return properties.decryptionKey() != null ? "decryptionKey" : null;
    }

    private void requireSigner(@Nullable String url, TokenRules rules) {
        boolean anySigner = rules.requiredHeaders()
                .getOrDefault("signer", Set.of(TokenRules.ANY))
                .contains(TokenRules.ANY);
        if (url != null
                && url.contains(KeySource.KEY_ID)
                && LOAD_BALANCER_KEYS.matcher(url).find()
                && anySigner) {
            throw new InvalidSetting(
                    setting,
                    "these keys sign for every AWS customer's load balancer.",
                    "Add \"requiredHeaders\": {\"signer\": \"the ARN of yours\"}.");
        }
    }

    private @Nullable String url() {
        String url = properties.url();
        if (url == null && type == IssuerType.OAUTH) {
            String own = iss.replace(IssuerNames.TENANT, "organizations");
            if (Urls.isHttp(own)) {
                return own;
            }
            url = properties.discoveryUrl();
        } else if (url == null && type == IssuerType.UNIFIED_AUTH) {
            url = context.unifiedAuthUrl();
        }
        if (type.isRemote() && type != IssuerType.INTROSPECTION) {
            InvalidSetting.require(url, setting, "url");
        }
        if (url != null
                && type != IssuerType.OAUTH
                && url.contains(KeySource.KEY_ID)
                && url.matches("(?i)https?://[^/?]+/.*")) {
            // Only after the host, which a token must never choose.
            int path = url.indexOf('/', url.indexOf("//") + 2);
            checked(url.substring(0, path) + url.substring(path).replace(KeySource.KEY_ID, "kid"), "url");
            return url;
        }
        return checked(url, "url");
    }

    private String unifiedAuthBase(String url) {
        return withoutJwks(requireNonNullElse(context.unifiedAuthUrl(), url));
    }

    private static String withoutJwks(String url) {
        return Urls.withoutFinalSlash(url).replaceFirst("/jwks$", "");
    }

    private InternalUrls internalUrls(@Nullable String url) {
        String internal = checked(properties.internalUrl(), "internalUrl");
        InternalUrls shared = isForeign(url) ? new InternalUrls(Map.of()) : context.internalUrls();
        if (internal == null) {
            return shared;
        }
        String external = InvalidSetting.require(url, setting, "url");
        return type == IssuerType.UNIFIED_AUTH
                ? shared.with(withoutJwks(external), withoutJwks(internal))
                : shared.with(external, internal);
    }

    /** A customer's provider must not lead us to the internal address of another. */
    private boolean isForeign(@Nullable String url) {
        return provenance.kind() == Provenance.Kind.LOOKUP
                && Stream.of(requireNonNullElse(url, ""), properties.discoveryUrl())
                        .anyMatch(own -> own != null
                                && context.internalUrls().toInternal(own).equals(own));
    }

    private @Nullable String resolve(
            @Nullable String url, @Nullable String reference, String field, @Nullable String base, String defaultPath) {
        if (reference == null) {
            return base == null ? null : base + defaultPath;
        } else if (url == null) {
            return checked(reference, field);
        }
        try {
            URI parent = URI.create(url);
            return checked(
                    (parent.getRawPath().isEmpty() ? parent.resolve("/") : parent)
                            .resolve(reference)
                            .toString(),
                    field);
        } catch (IllegalArgumentException e) {
            return checked(reference, field);
        }
    }

    private @Nullable String checked(@Nullable String url, String field) {
        return url == null ? null : Urls.require(url, setting + ", " + field);
    }

    private @Nullable LoginClient login() {
        LoginClientProperties login = properties.login();
        if (type == IssuerType.USER_INFO
                || (type != IssuerType.OAUTH && login != null && Boolean.TRUE.equals(login.mergeUserInfo()))) {
            InvalidSetting.require(login == null ? null : login.userInfoUrl(), setting, "login.userInfoUrl");
        }
        if (login == null) {
            return type == IssuerType.OAUTH && context.login().clientId() != null
                    ? LoginClient.of(LoginClientProperties.UNSET, iss, context, setting)
                    : null;
        }
        if (type != IssuerType.OAUTH) {
            InvalidSetting.require(login.authorizationUrl(), setting, "login.authorizationUrl");
            InvalidSetting.require(login.tokenUrl(), setting, "login.tokenUrl");
        }
        return LoginClient.of(login, iss, context, setting);
    }

    private Issuer.@Nullable Introspection introspection() {
        IssuerProperties.Introspection settings = properties.introspection();
        if (settings == null && type != IssuerType.INTROSPECTION) {
            return null;
        }
        settings = InvalidSetting.require(settings, setting, "introspection");
        if (type != IssuerType.OAUTH) {
            InvalidSetting.require(settings.url(), setting, "introspection.url");
        }
        String clientId = InvalidSetting.require(settings.clientId(), setting, "introspection.clientId");
        String secret = InvalidSetting.require(settings.clientSecret(), setting, "introspection.clientSecret");
        return new Issuer.Introspection(
                new ClientCredentials(clientId, ClientCredentials.Method.AUTO, secret, null, context.clock()),
                requireNonNullElse(settings.prefix(), ""),
                settings.requireTokenType());
    }

    private Issuer.@Nullable Decryption decryption() {
        String text = properties.decryptionKey();
        return text == null
                ? null
                : new Issuer.Decryption(Hashes.id(text), DecryptionKey.parse(text, setting + ", decryptionKey"));
    }

    private Map<Endpoint, String> configuredEndpoints(@Nullable String logoutUrl) {
        LoginClientProperties login = requireNonNullElse(properties.login(), LoginClientProperties.UNSET);
        IssuerProperties.Introspection introspection = properties.introspection();
        Map<Endpoint, String> endpoints = new EnumMap<>(Endpoint.class);
        endpoints.compute(
                Endpoint.AUTHORIZATION, (name, none) -> checked(login.authorizationUrl(), "login.authorizationUrl"));
        endpoints.compute(Endpoint.TOKEN, (name, none) -> checked(login.tokenUrl(), "login.tokenUrl"));
        endpoints.compute(Endpoint.USER_INFO, (name, none) -> checked(login.userInfoUrl(), "login.userInfoUrl"));
        endpoints.compute(
                Endpoint.INTROSPECTION,
                (name, none) -> introspection == null ? null : checked(introspection.url(), "introspection.url"));
        endpoints.compute(Endpoint.END_SESSION, (name, none) -> logoutUrl);
        return endpoints.isEmpty() ? Map.of() : endpoints;
    }

    private Set<VerificationKey> configuredKeys() {
        Set<VerificationKey> keys = new LinkedHashSet<>();
        properties
                .secrets()
                .forEach((keyId, secret) ->
                        keys.add(VerificationKey.ofSecret(keyId, secret, setting + ", secrets." + LogText.of(keyId))));
        if (properties.secret() != null || (type == IssuerType.SECRET && keys.isEmpty())) {
            keys.add(VerificationKey.ofSecret(
                    null, InvalidSetting.require(properties.secret(), setting, "secret"), setting));
        }
        if (properties.publicKey() != null || type == IssuerType.PUBLIC_KEY) {
            try {
                keys.add(VerificationKey.ofPem(
                        InvalidSetting.require(properties.publicKey(), setting, "publicKey"), setting));
            } catch (InvalidSetting broken) {
                if (type == IssuerType.PUBLIC_KEY || properties.type() != null || provenance.isRunTime()) {
                    throw broken;
                }
                // 1.0 started with such an entry, since it never read the key.
                log.warn("{} The publicKey is not used. {}", broken.getMessage(), broken.fix());
            }
        }
        return keys;
    }
}
