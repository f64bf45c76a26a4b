package dev.lanyard.checkup;

import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.IssuerContext;
import dev.lanyard.listing.RouteReport;
import dev.lanyard.settings.BootProperties;
import dev.lanyard.settings.IssuerCatalog;
import dev.lanyard.settings.Settings;
import dev.lanyard.support.Urls;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.ConfigurationPropertyState;
import org.springframework.core.env.Environment;
import org.springframework.security.core.authority.mapping.GrantedAuthoritiesMapper;
import org.springframework.security.oauth2.client.registration.ClientRegistration;
import org.springframework.security.oauth2.client.registration.ClientRegistrationRepository;
import org.springframework.security.oauth2.client.userinfo.OAuth2UserService;
import org.springframework.security.oauth2.client.web.OAuth2AuthorizationRequestRedirectFilter;
import org.springframework.security.oauth2.client.web.OAuth2LoginAuthenticationFilter;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationConverter;
import org.springframework.security.oauth2.server.resource.introspection.OpaqueTokenIntrospector;
import org.springframework.security.oauth2.server.resource.web.authentication.BearerTokenAuthenticationFilter;

/** Finds Spring Security's own OAuth set-up where it looks as if it applied and does not, or competes with Lanyard. */
final class SpringSecurityCheck implements Check {

    private static final String RESOURCE_SERVER = BootProperties.RESOURCE_SERVER;
    private static final String CLIENT = BootProperties.CLIENT;
    private static final String OWN_DECODER = "lanyardJwtDecoder";
    private static final List<String> CONVERTER_SETTINGS = List.of(
            "principal-claim-name",
            "authority-prefix",
            "authorities-claim-name",
            "authorities-claim-delimiter",
            "authorities-claim-expressions");

    private final Supplier<RouteReport> report;
    private final ConfigurableListableBeanFactory beans;
    private final Environment environment;
    private final Settings settings;
    private final IssuerCatalog issuers;

    SpringSecurityCheck(
            Supplier<RouteReport> report,
            ConfigurableListableBeanFactory beans,
            Environment environment,
            Settings settings,
            IssuerCatalog issuers) {
        this.settings = settings;
        this.issuers = issuers;
        this.report = report;
        this.beans = beans;
        this.environment = environment;
    }

    @Override
    public List<Finding> run() {
        Collection<RouteReport.Chain> chains = report.get().chains();
        List<Finding> findings = new ArrayList<>();
        chains.stream()
                .filter(chain -> chain.hasLanyard() && chain.has(BearerTokenAuthenticationFilter.class))
                .forEach(
                        chain -> findings.add(
                                new Finding(
                                        "two-resource-servers",
                                        chain.name(),
                                        "The filter chain \"" + chain.name() + "\"",
                                        "It has oauth2ResourceServer beside Lanyard. Each judges bearer tokens by its own settings, and a bad token gets 401 even on an open route.",
                                        "Remove oauth2ResourceServer(...) from that chain, and name its issuer in Lanyard's settings.")));
        // A resource server in a chain without Lanyard is what such beans are for.
        if (chains.stream().anyMatch(RouteReport.Chain::hasLanyard)
                && chains.stream()
                        .noneMatch(chain -> !chain.hasLanyard() && chain.has(BearerTokenAuthenticationFilter.class))) {
            ignored(
                    JwtDecoder.class,
                    "A token that fails its checks is accepted if it passes Lanyard's.",
                    "Put its checks in the issuer's settings, or in an OAuth2TokenValidator<Jwt> bean.",
                    findings);
            ignored(
                    OpaqueTokenIntrospector.class,
                    "Its checks do not run.",
                    "Use an issuer's introspection settings.",
                    findings);
            if (beans.getBeanProvider(JwtAuthenticationConverter.class).getIfUnique() == null) {
                ignored(
                        JwtAuthenticationConverter.class,
                        "There are several, so its authorities and its name for the user are missing.",
                        "Mark one of them @Primary.",
                        findings);
            }
        }
        checkResourceServer(chains, findings);
        checkClients(chains, findings);
        return findings;
    }

    private void checkResourceServer(Collection<RouteReport.Chain> chains, List<Finding> findings) {
        if (issuers.adoptedResourceServer()) {
            if (namesOf(JwtAuthenticationConverter.class).findAny().isEmpty()) {
                checkConverterSettings(
                        "Add the dependency spring-boot-starter-security-oauth2-resource-server.", findings);
            }
            return;
        }
        IssuerContext.AudienceLimit boot = settings.bootAudiences();
        Issuer same = boot == null
                ? null
                : issuers.primary().all().stream()
                        .filter(issuer -> boot.isFor(issuer.names()))
                        .findFirst()
                        .orElse(null);
        if (boot != null
                && same != null
                && !boot.audiences().isEmpty()
                && Collections.disjoint(boot.audiences(), same.rules().audiences())) {
            findings.add(new Finding(
                    "audiences-differ",
                    Urls.withoutSecrets(same.iss()),
                    RESOURCE_SERVER + ".jwt.audiences",
                    "They have nothing in common with Lanyard's audiences for this issuer, so only Lanyard's are checked.",
                    "Name the audiences in one place."));
        }
        boolean decoding = chains.stream().anyMatch(chain -> chain.has(BearerTokenAuthenticationFilter.class))
                && Stream.of(JwtDecoder.class, OpaqueTokenIntrospector.class)
                        .flatMap(this::namesOf)
                        .anyMatch(this::isBoots);
        if (!decoding && isSet(RESOURCE_SERVER) && same == null) {
            findings.add(unused(
                    RESOURCE_SERVER,
                    "Its issuer is not trusted, and its audiences are not checked.",
                    "Move them to OAUTH_URLS and JWT_TRUSTED_AUDIENCES."));
        } else if (!decoding && settings.bootNamesKeys()) {
            findings.add(new Finding(
                    "unused-settings",
                    RESOURCE_SERVER,
                    RESOURCE_SERVER + ".*",
                    "Only their audiences count, since Lanyard's settings have this issuer too.",
                    "Move the others to that issuer's fields, or remove them."));
        } else if (!decoding) {
            checkConverterSettings("Set the issuer's rolesClaims and usernameClaim instead.", findings);
        }
    }

    // Boot's resource-server module makes a converter of these, which Lanyard uses only with an adopted issuer.
    private void checkConverterSettings(String fix, List<Finding> findings) {
        CONVERTER_SETTINGS.stream()
                .map(name -> RESOURCE_SERVER + ".jwt." + name)
                .filter(name -> Binder.get(environment)
                        .bind(name, Bindable.listOf(String.class))
                        .isBound())
                .forEach(name -> findings.add(new Finding(
                        "unused-settings",
                        name,
                        name,
                        "Nothing uses this setting, so names and authorities are the default ones.",
                        fix)));
    }

    private void checkClients(Collection<RouteReport.Chain> chains, List<Finding> findings) {
        boolean springRedirects =
                chains.stream().anyMatch(chain -> chain.has(OAuth2AuthorizationRequestRedirectFilter.class));
        Map<String, String> leftOut = issuers.adoption().leftOut();
        leftOut.forEach((setting, reason) -> {
            if (!springRedirects || !setting.startsWith(CLIENT)) {
                findings.add(new Finding(
                        "unused-settings",
                        setting,
                        setting,
                        "Lanyard does not use this. " + reason,
                        "Remove it, or describe all issuers in lanyard.issuers."));
            }
        });
        if (issuers.primary().all().stream()
                .anyMatch(issuer -> issuer.provenance().registration() != null)) {
            checkAdoptedLogin(chains, findings);
        } else if (isSet(CLIENT) && !issuers.adoption().isTried() && !usesClients(chains)) {
            findings.add(unused(
                    CLIENT,
                    "Nobody logs in with these registrations.",
                    "Move the client to OAUTH_COOKIE_CLIENT_ID and OAUTH_COOKIE_CLIENT_SECRET."));
        }
    }

    private void checkAdoptedLogin(Collection<RouteReport.Chain> chains, List<Finding> findings) {
        List<RouteReport.Chain> springs = chains.stream()
                .filter(chain -> chain.has(OAuth2LoginAuthenticationFilter.class))
                .toList();
        springs.stream()
                .filter(RouteReport.Chain::hasLanyard)
                .forEach(chain -> findings.add(new Finding(
                        "two-logins",
                        chain.name(),
                        "The filter chain \"" + chain.name() + "\"",
                        "It has oauth2Login beside Lanyard's login, on the same callback. Spring Security's answers first, so a login that Lanyard starts fails.",
                        "Remove oauth2Login(...) from that chain.")));
        // Spring Security's own login is what such beans are for.
        if (springs.isEmpty()) {
            ignored(
                    GrantedAuthoritiesMapper.class,
                    "Its authorities are missing.",
                    "Use a RoleProvider bean.",
                    findings);
            ignored(
                    OAuth2UserService.class,
                    "Its checks do not run, and what it adds to the user is missing.",
                    "Use a LoginHook, ExtraClaims or RoleProvider bean.",
                    findings);
        }
    }

    private void ignored(Class<?> type, String effect, String fix, List<Finding> findings) {
        namesOf(type)
                .filter(name -> !isBoots(name) && !name.equals(OWN_DECODER))
                .forEach(name -> findings.add(new Finding(
                        "ignored-bean",
                        name,
                        "The " + type.getSimpleName() + " bean \"" + name + "\"",
                        "Lanyard does not use it. " + effect,
                        fix)));
    }

    /** A registration for anything but a login needs no filter: the application calls it. */
    private boolean usesClients(Collection<RouteReport.Chain> chains) {
        ClientRegistrationRepository repository =
                beans.getBeanProvider(ClientRegistrationRepository.class).getIfUnique();
        if (!(repository instanceof Iterable<?> registrations)) {
            return repository != null;
        }
        return chains.stream().anyMatch(chain -> chain.has(OAuth2AuthorizationRequestRedirectFilter.class))
                || StreamSupport.stream(registrations.spliterator(), false)
                        .noneMatch(registration -> AuthorizationGrantType.AUTHORIZATION_CODE.equals(
                                ((ClientRegistration) registration).getAuthorizationGrantType()));
    }

    private static Finding unused(String prefix, String effect, String fix) {
        return new Finding("unused-settings", prefix, prefix + ".*", "Nothing uses these settings. " + effect, fix);
    }

    private Stream<String> namesOf(Class<?> type) {
        return Stream.of(beans.getBeanNamesForType(type, true, false));
    }

    /** Whether Boot made the bean from the settings. */
    private boolean isBoots(String name) {
        HandlerTarget factory = HandlerTarget.ofFactory(name, beans);
        return factory != null && factory.type().getName().startsWith("org.springframework.boot.security.");
    }

    private boolean isSet(String prefix) {
        ConfigurationPropertyName name = ConfigurationPropertyName.of(prefix);
        return StreamSupport.stream(
                        ConfigurationPropertySources.get(environment).spliterator(), false)
                .anyMatch(source -> source.containsDescendantOf(name) == ConfigurationPropertyState.PRESENT);
    }
}
