package dev.lanyard.autoconfigure;

import dev.lanyard.authentication.AuthenticationSettings;
import dev.lanyard.authentication.UnifiedAuthProperties;
import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.login.LoginProperties;
import dev.lanyard.ratelimit.RateLimitProperties;
import dev.lanyard.servlet.ServletPath;
import dev.lanyard.session.SessionSettings;
import dev.lanyard.settings.IssuerCatalog;
import dev.lanyard.settings.LanyardProperties;
import dev.lanyard.settings.Settings;
import dev.lanyard.support.Urls;
import dev.lanyard.token.TokenProperties;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationConverter;

/** Reads the settings, and hands each package's configuration the part that it needs. */
@Configuration(proxyBeanMethods = false)
class SettingsConfiguration {

    // Applications may depend on either name.
    @Bean({"lanyardSettings", "lanyardBasics"})
    Settings lanyardSettings(ConfigurableEnvironment environment) {
        return new Settings(environment);
    }

    @Bean
    ServletPath lanyardServletPath(Environment environment) {
        return new ServletPath(Urls.withoutFinalSlash(environment.getProperty("spring.mvc.servlet.path", "")));
    }

    @Bean
    TokenProperties lanyardTokenProperties(Settings settings) {
        return settings.properties().token();
    }

    /** Boot makes a converter from its resource-server settings, which count only once they have become an issuer. */
    @Bean
    AuthenticationSettings lanyardAuthenticationSettings(Settings settings, ConfigurableListableBeanFactory beans) {
        boolean boots = Stream.of(beans.getBeanNamesForType(JwtAuthenticationConverter.class, true, false))
                .anyMatch(name -> HandlerTarget.isMadeByBootSecurity(name, beans));
        BooleanSupplier adopted = () -> beans.getBean(IssuerCatalog.class).adoptedResourceServer();
        return new AuthenticationSettings(
                settings.properties().principal(), () -> !boots || adopted.getAsBoolean(), adopted);
    }

    @Bean
    LoginProperties lanyardLoginProperties(Settings settings) {
        return settings.properties().login();
    }

    @Bean
    UnifiedAuthProperties lanyardUnifiedAuthProperties(Settings settings) {
        return settings.properties()
                .unifiedAuth()
                .orClient(settings.properties().clientIds());
    }

    @Bean
    RateLimitProperties lanyardRateLimitProperties(Settings settings) {
        return settings.properties().rateLimit();
    }

    @Bean
    @Lazy
    SessionSettings lanyardSessionSettings(Settings settings) {
        LanyardProperties properties = settings.properties();
        return new SessionSettings(
                properties.cookie().name(),
                settings.cookieSecrets(),
                settings.isCookieShared(),
                properties.login().refreshGrace(),
                properties.session());
    }
}
