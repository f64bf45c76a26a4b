package dev.lanyard.autoconfigure;

import dev.lanyard.Authenticator;
import dev.lanyard.IssuerChanges;
import dev.lanyard.IssuerLookup;
import dev.lanyard.IssuerSelector;
import dev.lanyard.TokenSigner;
import dev.lanyard.authentication.TokenValidator;
import dev.lanyard.issuer.IssuerSource;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.provider.ProviderContext;
import dev.lanyard.provider.ProviderHttp;
import dev.lanyard.provider.ProviderProperties;
import dev.lanyard.request.IssuerBinding;
import dev.lanyard.revocation.RevocationService;
import dev.lanyard.settings.BootAdoption;
import dev.lanyard.settings.IssuerCatalog;
import dev.lanyard.settings.LanyardProperties;
import dev.lanyard.settings.Settings;
import dev.lanyard.signer.SignerIssuer;
import dev.lanyard.store.SharedStore;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import dev.lanyard.support.Telemetry;
import dev.lanyard.support.TimeSource;
import dev.lanyard.tenant.IssuerFile;
import dev.lanyard.tenant.IssuerFileWatcher;
import dev.lanyard.tenant.IssuerVersions;
import dev.lanyard.tenant.LookedUpIssuers;
import dev.lanyard.token.TokenProperties;
import dev.lanyard.token.TokenVerifier;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.context.WebApplicationContext;

/** Issuers, and everything that judges a token. */
@Configuration(proxyBeanMethods = false)
class TokenConfiguration {
    private static final String TEST_SUPPORT = "dev.lanyard.test.";

    @Bean
    ProviderHttp lanyardProviderHttp(Settings settings, ObjectProvider<SslBundles> bundles) {
        ProviderProperties provider = settings.properties().provider();
        String name = provider.sslBundle();
        SslBundles known = name == null ? null : bundles.getIfAvailable();
        if (name != null && (known == null || !known.getBundleNames().contains(name))) {
            throw new InvalidSetting(
                    "lanyard.provider.ssl-bundle",
                    "there is no SSL bundle \"" + LogText.of(name) + "\".",
                    "Define it under spring.ssl.bundle.");
        }
        return new ProviderHttp(provider, known == null || name == null ? null : known.getBundle(name));
    }

    @Bean
    ProviderContext lanyardProviderContext(Settings settings, ProviderHttp http, Telemetry telemetry, TimeSource time) {
        return new ProviderContext(settings.properties().provider(), http, telemetry, time.clock());
    }

    @Bean
    IssuerCatalog lanyardIssuers(
            Settings settings, ProviderContext providers, ObjectProvider<IssuerSource> more, ApplicationContext beans) {
        boolean looksUp = beans.getBeanNamesForType(IssuerLookup.class, true, false).length > 0;
        List<String> authenticators = List.of(beans.getBeanNamesForType(Authenticator.class, true, false));
        boolean needsIssuer = beans instanceof WebApplicationContext
                && !looksUp
                && !settings.hasIssuers()
                && settings.properties().apiKeys().isEmpty();
        // Only where start-up would otherwise stop, so that no application comes to trust more than it did.
        boolean adopts = needsIssuer && authenticators.stream().allMatch(name -> name.startsWith(TEST_SUPPORT));
        BootAdoption adoption = adopts ? BootAdoption.of(beans.getEnvironment(), beans, settings) : BootAdoption.NONE;
        IssuerCatalog catalog =
                new IssuerCatalog(settings, providers, more.orderedStream().toList(), adoption);
        if (needsIssuer && authenticators.isEmpty() && catalog.primary().all().isEmpty()) {
            throw noIssuer(adoption);
        }
        LanyardProperties properties = settings.properties();
        if (looksUp) {
            IssuerVersions versions =
                    new IssuerVersions(beans.getBean(SharedStore.class), properties.issuerLookup(), providers.clock());
            catalog.primary()
                    .lookUpWith(new LookedUpIssuers(
                            onlyBean(IssuerLookup.class, beans),
                            catalog.primary(),
                            catalog.context(),
                            versions,
                            properties.issuerLookup()));
        }
        if (properties.issuersFile() != null) {
            beans.getBean(IssuerFileWatcher.class)
                    .watch(new IssuerFile(properties.issuersFile(), catalog.primary(), catalog.context()));
        }
        return catalog;
    }

    private static <T> Supplier<T> onlyBean(Class<T> type, ApplicationContext beans) {
        return Deferred.of(() -> beans.getBean(type));
    }

    /** Two of one kind would otherwise fail only at the first request. */
    @Bean
    SmartInitializingSingleton lanyardIssuerBeanChecks(ObjectProvider<IssuerLookup> lookup) {
        return lookup::getIfAvailable;
    }

    @Bean
    IssuerFileWatcher lanyardIssuerFileWatcher() {
        return new IssuerFileWatcher();
    }

    @Bean
    @ConditionalOnMissingBean
    IssuerChanges lanyardIssuerChanges(SharedStore store, Settings settings, TimeSource time) {
        return new IssuerVersions(store, settings.properties().issuerLookup(), time.clock());
    }

    /** What needs the servlet API. */
    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
    static class Requests {
        @Bean
        IssuerBinding lanyardIssuerBinding(TrustedIssuers issuers, TimeSource time, ApplicationContext beans) {
            boolean selects = beans.getBeanNamesForType(IssuerSelector.class, true, false).length > 0;
            return new IssuerBinding(selects ? onlyBean(IssuerSelector.class, beans) : null, issuers, time.clock());
        }

        @Bean
        SmartInitializingSingleton lanyardIssuerSelectorCheck(ObjectProvider<IssuerSelector> selector) {
            return selector::getIfAvailable;
        }
    }

    private static InvalidSetting noIssuer(BootAdoption adoption) {
        StringBuilder problem = new StringBuilder("no issuer is set, so nobody could be authenticated.");
        adoption.leftOut()
                .forEach((setting, reason) -> problem.append(" ")
                        .append(LogText.of(setting))
                        .append(" is no login here. ")
                        .append(reason));
        return new InvalidSetting(
                "its settings",
                problem.toString(),
                "Set OAUTH_URLS to your provider's issuer URL, or one of JWT_SECRET, JWT_PUBLIC_KEY, UA_URL, JWT_TRUSTED_ISSUERS and lanyard.issuers."
                        + " To develop without a provider, add dev.lanyard:lanyard-spring-boot-devtools, and start from your IDE or build tool.");
    }

    @Bean
    TrustedIssuers lanyardUserIssuers(IssuerCatalog catalog) {
        return catalog.primary();
    }

    @Bean
    TokenVerifier lanyardTokenVerifier(TrustedIssuers issuers, TokenProperties token, Telemetry telemetry) {
        return new TokenVerifier(issuers, token, telemetry);
    }

    @Bean
    @Conditional(OnSettingCondition.Signer.class)
    @ConditionalOnMissingBean
    @Nullable
    TokenSigner lanyardTokenSigner(
            IssuerCatalog issuers,
            TokenVerifier verifier,
            ObjectProvider<TokenValidator> validator,
            RevocationService revocations,
            TimeSource time) {
        // The condition also matches settings that are blank.
        SignerIssuer own = issuers.own();
        return own == null ? null : own.signer(verifier, Deferred.of(validator::getObject), revocations, time.clock());
    }
}
