package dev.lanyard.settings;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.cookie.CookieProperties;
import dev.lanyard.issuer.IssuerContext;
import dev.lanyard.issuer.IssuerProperties;
import dev.lanyard.support.InvalidSetting;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.BindContext;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.UnboundConfigurationPropertiesException;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.env.PropertySource;
import org.springframework.util.ClassUtils;
import org.springframework.util.unit.DataSize;

/** Binds the variables and the {@code lanyard.*} properties. Boot's own binding would expand a secret that holds "${". */
public final class Settings {

    private static final Set<String> MAY_BE_ZERO = Set.of(
            "clock-skew",
            "cache-size",
            "introspection-cache",
            "queue-timeout",
            "unknown-key-interval",
            "validate-after",
            "validate-interval",
            "outage-grace",
            "refresh-grace",
            "refresh-ahead");

    private final LanyardProperties properties;
    private final List<IssuerProperties> jsonIssuers;
    private final boolean cookieNamed;
    private final BootProperties.@Nullable ResourceServer bootResourceServer;
    private final @Nullable String untrimmedCookieSecret;

    public Settings(ConfigurableEnvironment environment) {
        SettingValueCleaner text = new SettingValueCleaner(environment);
        VariableReader variables = new VariableReader(text);
        List<ConfigurationPropertySource> sources = new ArrayList<>();
        for (PropertySource<?> source : text.sources()) {
            CleanedPropertySource tidy = CleanedPropertySource.of(source, text, variables);
            if (tidy != null) {
                tidy.namesToCheck().forEach(SettingFields::check);
                sources.add(tidy);
            }
        }
        try {
            sources.add(0, mergedLists(new Binder(List.copyOf(sources)), variables));
            this.properties =
                    new Binder(sources).bindOrCreate("lanyard", Bindable.of(LanyardProperties.class), new Finisher());
        } catch (BindException e) {
            throw explain(e);
        }
        this.cookieNamed = new Binder(sources)
                .bind(Variable.OAUTH_COOKIE_NAME.property(), String.class)
                .isBound();
        this.untrimmedCookieSecret = variables.untrimmed(
                Variable.OAUTH_COOKIE_SECRET, properties.cookie().secret());
        String json = variables.get(Variable.ISSUERS);
        this.jsonIssuers = json == null ? List.of() : IssuerJson.parse(json);
        this.bootResourceServer = bootResourceServer(environment);
    }

    // Settings of Boot's that cannot be read must not stop an application that has its own.
    private static BootProperties.@Nullable ResourceServer bootResourceServer(Environment environment) {
        try {
            return Binder.get(environment)
                    .bind(BootProperties.RESOURCE_SERVER, BootProperties.ResourceServer.class)
                    .orElse(null);
        } catch (BindException e) {
            return null;
        }
    }

    /** Whether Lanyard's or Spring Boot's settings name an issuer. Settings that cannot be read count as naming one. */
    public static boolean namesAnIssuer(ConfigurableEnvironment environment) {
        try {
            BootProperties boot = BootProperties.of(environment);
            return new Settings(environment).hasIssuers()
                    || boot.resourceserver().isSet()
                    || boot.client().registration().values().stream().anyMatch(BootProperties.Registration::isLogin);
        } catch (InvalidSetting reportedAtStartUp) {
            return true;
        }
    }

    /** Whether anything is set under a property's name. It expands no placeholder, so that no error quotes a secret. */
    public static boolean isSet(Environment environment, String name) {
        Binder binder = new Binder(ConfigurationPropertySources.get(environment));
        return binder.bind(name, Object.class).isBound()
                || binder.bind(name, Bindable.mapOf(String.class, Object.class)).isBound();
    }

    /** Whether Lanyard's own settings name an issuer for users, a file of them, or the signer. */
    public boolean hasIssuers() {
        return properties.signer().isSet()
                || !Stream.of(properties.issuers(), jsonIssuers, properties.oauthUrls())
                        .allMatch(List::isEmpty)
                || Stream.of(
                                properties.issuersFile(),
                                properties.unifiedAuth().url(),
                                properties.jwtSecret(),
                                properties.jwtPublicKey())
                        .anyMatch(Objects::nonNull);
    }

    /** The issuer and the audiences of Spring Boot's resource server; null without an issuer URI. */
    public IssuerContext.@Nullable AudienceLimit bootAudiences() {
        BootProperties.Jwt jwt = bootResourceServer == null ? null : bootResourceServer.jwt();
        // Boot leaves a placeholder that is not set as it is, and no token would have that audience.
        return jwt == null
                        || jwt.issuerUri() == null
                        || jwt.namedAudiences().stream().anyMatch(audience -> audience.contains("${"))
                ? null
                : new IssuerContext.AudienceLimit(jwt.issuerUri(), jwt.namedAudiences());
    }

    /** Whether Spring Boot's resource server has keys, algorithms or an introspection endpoint of its own. */
    public boolean bootNamesKeys() {
        return bootResourceServer != null
                && (bootResourceServer.namesKeys()
                        || !bootResourceServer.jwt().jwsAlgorithms().isEmpty());
    }

    public LanyardProperties properties() {
        return properties;
    }

    List<IssuerProperties> jsonIssuers() {
        return jsonIssuers;
    }

    /** Setting the cookie's name is the way to share a login, so that is the default. */
    public boolean isCookieShared() {
        return requireNonNullElse(properties.cookie().shared(), cookieNamed);
    }

    /** Whether the cookie secret lost blanks or quotes, which fastify-txstate keeps as part of its key. */
    public boolean isCookieSecretTrimmed() {
        return untrimmedCookieSecret != null;
    }

    /** The secret that seals cookies, then those that only open them. Empty without one. */
    public List<String> cookieSecrets() {
        CookieProperties cookie = properties.cookie();
        if (cookie.secret() == null && !cookie.previousSecrets().isEmpty()) {
            throw new InvalidSetting(
                    "lanyard.cookie.previous-secrets", "there is no current secret.", "Set OAUTH_COOKIE_SECRET.");
        }
        return Stream.concat(
                        Stream.of(cookie.secret(), untrimmedCookieSecret).filter(Objects::nonNull),
                        cookie.previousSecrets().stream())
                .toList();
    }

    private static ConfigurationPropertySource mergedLists(Binder binder, VariableReader variables) {
        MapConfigurationPropertySource merged = new MapConfigurationPropertySource();
        for (Variable variable : Variable.values()) {
            String value = variable.isList() ? variables.get(variable.name()) : null;
            if (value != null) {
                Set<String> items = new LinkedHashSet<>(SettingValueCleaner.items(value));
                binder.bind(variable.property(), Bindable.listOf(String.class)).ifBound(items::addAll);
                merged.put(variable.property(), List.copyOf(items));
            }
        }
        return merged;
    }

    private static InvalidSetting explain(BindException failure) {
        Throwable cause = NestedExceptionUtils.getMostSpecificCause(failure);
        if (cause instanceof InvalidSetting known) {
            return known;
        }
        String setting = Variable.label(failure.getName().toString());
        if (cause instanceof UnboundConfigurationPropertiesException) {
            return new InvalidSetting(
                    setting, "the list has a gap in its indexes.", "Number the items from 0, without gaps.");
        }
        Class<?> type = failure.getTarget().getType().toClass();
        String form;
        if (type.isEnum()) {
            form = "one of " + Arrays.toString(type.getEnumConstants()).toLowerCase(Locale.ROOT);
        } else if (ClassUtils.isAssignable(Number.class, ClassUtils.resolvePrimitiveIfNecessary(type))) {
            form = "a whole number";
        } else {
            form = Map.of(
                            boolean.class,
                            "true or false",
                            Boolean.class,
                            "true or false",
                            Duration.class,
                            "a time such as 30s",
                            DataSize.class,
                            "a size such as 32KB")
                    .getOrDefault(type, "its parts as properties of their own");
        }
        return new InvalidSetting(
                setting,
                "the value has the wrong form (" + cause.getClass().getSimpleName() + ").",
                "Write " + form + ".");
    }

    /** Drops blank items from lists, and refuses amounts that would switch a limit off or stall it. */
    private static final class Finisher implements BindHandler {

        @Override
        public Object onSuccess(
                ConfigurationPropertyName name, Bindable<?> target, BindContext context, Object result) {
            if (result instanceof List<?> items
                    && target.getType().getGeneric(0).toClass() == String.class) {
                return items.stream()
                        .map(item -> SettingValueCleaner.tidy(item.toString()))
                        .filter(item -> !item.isEmpty())
                        .toList();
            }
            long amount = result instanceof Duration time
                    ? time.toMillis()
                    : result instanceof DataSize size
                            ? size.toBytes()
                            : result instanceof Number number ? number.longValue() : 1;
            if (amount < 0
                    || (amount == 0
                            && !MAY_BE_ZERO.contains(name.getLastElement(ConfigurationPropertyName.Form.DASHED)))) {
                throw new InvalidSetting(
                        name.toString(),
                        "the value is too small.",
                        "Give an amount above zero, with its unit if it has one.");
            }
            return result;
        }
    }
}
