package dev.lanyard.checkup;

import static java.util.Objects.requireNonNull;

import dev.lanyard.IssuerLookup;
import dev.lanyard.Permissions;
import dev.lanyard.Sessions;
import dev.lanyard.handler.SelfCheckingServlet;
import dev.lanyard.listing.RouteReport;
import dev.lanyard.request.BrowserLogins;
import dev.lanyard.settings.IssuerCatalog;
import dev.lanyard.settings.LanyardProperties;
import dev.lanyard.settings.SettingValueCleaner;
import dev.lanyard.settings.Settings;
import dev.lanyard.store.SharedStore;
import dev.lanyard.support.InvalidSetting;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnNotWebApplication;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationConverter;
import org.springframework.web.context.WebApplicationContext;

/** The start-up check-up and its checks. */
@Configuration(proxyBeanMethods = false)
public class CheckupConfiguration {

    @Bean
    @Lazy(false)
    Checkup lanyardCheckup(
            ObjectProvider<Check> checks, ObjectProvider<Settings> settings, ApplicationContext context) {
        if (context instanceof WebApplicationContext) {
            LanyardProperties properties = settings.getObject().properties();
            return new Checkup(
                    () -> checks.orderedStream().toList(), properties.strict(), properties.acceptedFindings());
        }
        // Elsewhere the other settings may be unusable, which is for the check-up to say.
        Binder binder = Binder.get(context.getEnvironment());
        return new Checkup(
                () -> checks.orderedStream().toList(),
                SettingValueCleaner.tidy(requireNonNull(
                                binder.bind("lanyard.strict", String.class).orElse("")))
                        .matches("(?i)true|on|yes|1"),
                requireNonNull(binder.bind("lanyard.accepted-findings", Bindable.listOf(String.class))
                        .orElse(List.of())));
    }

    @Bean
    Check lanyardSpellingCheck(ConfigurableEnvironment environment) {
        return new SpellingCheck(environment);
    }

    @Bean
    @ConditionalOnWebApplication
    Check lanyardWebFluxCheck(ApplicationContext context) {
        return new WebFluxCheck(context);
    }

    @Bean
    @ConditionalOnBean(name = "lanyardPermissionAdvisor")
    AnnotationCheck lanyardAnnotationCheck(ConfigurableListableBeanFactory beans) {
        return new AnnotationCheck(beans, beans.getBeanNamesForType(SelfCheckingServlet.class).length > 0);
    }

    /** Also builds the store in time for it to be started. */
    @Bean
    @ConditionalOnNotWebApplication
    Check lanyardOnDemandCheck(ApplicationContext context) {
        return () -> {
            try {
                Stream.of(Permissions.class, SharedStore.class, Sessions.class).forEach(context::getBeansOfType);
                return List.of();
            } catch (BeansException failure) {
                if (!(failure.getMostSpecificCause() instanceof InvalidSetting cause)) {
                    throw failure;
                }
                return List.of(new Finding(
                        "unusable-setting",
                        "",
                        String.valueOf(cause.getMessage()),
                        "Whatever needs Lanyard's beans will fail, and a method that needs a permission refuses everybody.",
                        cause.fix()));
            }
        };
    }

    /** The checks of routes and filter chains. */
    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
    static class Routes {

        @Bean
        Check lanyardChainCheck(ObjectProvider<RouteReport> report, BrowserLogins logins) {
            return new RouteCheck(report::getObject, logins.starts());
        }

        @Bean
        Check lanyardSpringSecurityCheck(
                ObjectProvider<RouteReport> report,
                ConfigurableListableBeanFactory beans,
                Environment environment,
                Settings settings,
                IssuerCatalog issuers) {
            return new SpringSecurityCheck(report::getObject, beans, environment, settings, issuers);
        }

        @Bean
        Check lanyardTenantRolesCheck(ListableBeanFactory beans) {
            return () -> Stream.of(IssuerLookup.class, JwtAuthenticationConverter.class)
                            .allMatch(type -> beans.getBeanNamesForType(type, true, false).length > 0)
                    ? List.of(new Finding(
                            "tenants-grant-roles",
                            "",
                            "The JwtAuthenticationConverter bean",
                            "It also reads the tokens of looked-up issuers, so a tenant's provider can grant any authority that it maps.",
                            "Have it compare the token's issuer before it grants one, and then accept this finding."))
                    : List.of();
        }

        @Bean
        Check lanyardSettingsCheck(Settings settings, IssuerCatalog issuers, ApplicationContext context) {
            return new SettingsCheck(settings, issuers, context.containsBean("dev.lanyard.test.SuiteUser"));
        }
    }
}
