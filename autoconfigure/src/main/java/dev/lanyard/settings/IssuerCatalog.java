package dev.lanyard.settings;

import static java.util.Objects.requireNonNull;

import dev.lanyard.authentication.UnifiedAuthProperties;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.IssuerContext;
import dev.lanyard.issuer.IssuerFactory;
import dev.lanyard.issuer.IssuerProperties;
import dev.lanyard.issuer.IssuerSource;
import dev.lanyard.issuer.IssuerType;
import dev.lanyard.issuer.LoginClient;
import dev.lanyard.issuer.TokenRules;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.login.LoginProperties;
import dev.lanyard.provider.InternalUrls;
import dev.lanyard.provider.ProviderContext;
import dev.lanyard.signer.SignerIssuer;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import dev.lanyard.support.Urls;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** All issuers that the settings describe: the users', each second credential's, and the application itself. */
public final class IssuerCatalog implements TrustedIssuers.Catalog {

    private static final Logger log = LoggerFactory.getLogger(IssuerCatalog.class);

    private final TrustedIssuers primary;
    private final Map<String, TrustedIssuers> second = new LinkedHashMap<>();
    private final @Nullable SignerIssuer own;

    private final BootAdoption adoption;
    private final IssuerContext context;

    public IssuerCatalog(Settings settings, ProviderContext providers, List<IssuerSource> more) {
        this(settings, providers, more, BootAdoption.NONE);
    }

    public IssuerCatalog(Settings settings, ProviderContext providers, List<IssuerSource> more, BootAdoption adoption) {
        this.adoption = adoption;
        LanyardProperties properties = settings.properties();
        IssuerContext shared = context(properties, providers);
        this.context = shared.limitedBy(settings.bootAudiences());
        List<Issuer> listed = new ArrayList<>(create(properties.issuers(), "lanyard.issuers", context));
        listed.addAll(create(settings.jsonIssuers(), Variable.ISSUERS, context));
        List<Issuer> all = withShortcuts(listed, properties, context);
        all.addAll(adoption.create(shared));
        this.own = properties.signer().isSet() ? new SignerIssuer(properties.signer(), context) : null;
        if (own != null) {
            all.add(own.issuer());
        }
        more.forEach(source -> all.add(source.create(context)));
        this.primary = new TrustedIssuers(all);
        properties.secondCredentials().forEach((name, credential) -> {
            String setting = "lanyard.second-credentials." + name;
            InvalidSetting.require(credential.issuers().isEmpty() ? null : credential, setting, "issuers");
            second.put(
                    name,
                    new TrustedIssuers(create(credential.issuers(), setting + ".issuers", shared.withoutLogin())));
        });
        announce(all());
    }

    public static IssuerContext context(LanyardProperties properties, ProviderContext providers) {
        LoginProperties login = properties.login();
        String unifiedAuth = properties.unifiedAuth().url();
        return new IssuerContext(
                providers,
                internalUrls(properties),
                properties.audiences(),
                properties.clientIds(),
                new LoginClient.Shared(login.clientId(), login.clientSecret(), login.scopes()),
                unifiedAuth == null ? null : Urls.require(unifiedAuth, Variable.UA_URL.label()),
                null);
    }

    private static InternalUrls internalUrls(LanyardProperties properties) {
        Map<String, String> pairs = new LinkedHashMap<>();
        String setting = Variable.OAUTH_INTERNAL_URLS.label();
        for (String pair : properties.internalUrls()) {
            String[] sides = pair.split("=", -1);
            if (sides.length != 2) {
                throw new InvalidSetting(
                        setting,
                        "\"" + Urls.withoutSecrets(pair) + "\" is not a pair of URLs.",
                        "Write external=internal: https://login.example.com=http://keycloak:8080");
            }
            pairs.put(Urls.require(sides[0].strip(), setting), Urls.require(sides[1].strip(), setting));
        }
        UnifiedAuthProperties unifiedAuth = properties.unifiedAuth();
        if (unifiedAuth.internalUrl() != null) {
            pairs.put(
                    InvalidSetting.require(unifiedAuth.url(), Variable.UA_URL_INTERNAL.label(), "UA_URL"),
                    Urls.require(unifiedAuth.internalUrl(), Variable.UA_URL_INTERNAL.label()));
        }
        return new InternalUrls(pairs);
    }

    private static List<Issuer> create(List<IssuerProperties> entries, String setting, IssuerContext context) {
        return IntStream.range(0, entries.size())
                .mapToObj(i -> IssuerFactory.create(entries.get(i), setting + "[" + i + "]", context))
                .toList();
    }

    /** The shortcuts come first; a listed issuer takes the place of the shortcut with its name. */
    private static List<Issuer> withShortcuts(
            List<Issuer> listed, LanyardProperties properties, IssuerContext context) {
        Set<Issuer> all = new LinkedHashSet<>();
        BiConsumer<Variable, IssuerProperties> add = (variable, shortcut) -> all.add(listed.stream()
                .filter(issuer -> Urls.withoutFinalSlash(issuer.iss())
                        .equals(Urls.withoutFinalSlash(requireNonNull(shortcut.iss()))))
                .findFirst()
                .orElseGet(() -> IssuerFactory.create(shortcut, variable.label(), context)));
        properties.oauthUrls().stream()
                .distinct()
                .forEach(url -> add.accept(Variable.OAUTH_URLS, IssuerProperties.shortcut(url, IssuerType.OAUTH, url)));
        Stream.ofNullable(properties.unifiedAuth().url())
                .forEach(url -> add.accept(
                        Variable.UA_URL, IssuerProperties.shortcut("unified-auth", IssuerType.UNIFIED_AUTH, url)));
        Stream.ofNullable(properties.jwtSecret())
                .forEach(secret -> add.accept(
                        Variable.JWT_SECRET, IssuerProperties.shortcut("jwt-secret", IssuerType.SECRET, secret)));
        Stream.ofNullable(properties.jwtPublicKey())
                .forEach(pem -> add.accept(
                        Variable.JWT_PUBLIC_KEY,
                        IssuerProperties.shortcut("jwt-public-key", IssuerType.PUBLIC_KEY, pem)));
        all.addAll(listed);
        return new ArrayList<>(all);
    }

    /** Logs a line for each of the first issuers. */
    public static void announce(List<Issuer> issuers) {
        issuers.stream().limit(TrustedIssuers.MAX_SHOWN).forEach(IssuerCatalog::announce);
        if (issuers.size() > TrustedIssuers.MAX_SHOWN) {
            log.info("Trusting {} more issuers", issuers.size() - TrustedIssuers.MAX_SHOWN);
        }
    }

    private static void announce(Issuer issuer) {
        TokenRules rules = issuer.rules();
        String url = issuer.services().url();
        log.info(
                "Trusting {} ({}{}): audiences {}, client ids {}{}",
                LogText.of(issuer.iss()),
                issuer.type(),
                url == null || url.equals(issuer.iss()) ? "" : " at " + Urls.withoutSecrets(url),
                LogText.of(rules.audiences()),
                LogText.of(rules.clientIds()),
                issuer.login() == null ? "" : ", with login");
    }

    /** Whether Spring Boot's resource-server settings have become an issuer. */
    public boolean adoptedResourceServer() {
        return adoption.hasResourceServer();
    }

    public BootAdoption adoption() {
        return adoption;
    }

    /** What the users' issuers share. */
    public IssuerContext context() {
        return context;
    }

    /** Those that never change. */
    public List<Issuer> configured() {
        return Stream.concat(Stream.of(primary), second.values().stream())
                .flatMap(issuers -> issuers.configured().stream())
                .toList();
    }

    @Override
    public TrustedIssuers primary() {
        return primary;
    }

    public TrustedIssuers second(String name) {
        return requireNonNull(second.get(name));
    }

    @Nullable
    public SignerIssuer own() {
        return own;
    }

    @Override
    public List<Issuer> all() {
        return Stream.concat(Stream.of(primary), second.values().stream())
                .flatMap(issuers -> issuers.all().stream())
                .toList();
    }
}
