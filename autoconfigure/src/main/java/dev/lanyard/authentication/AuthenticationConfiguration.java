package dev.lanyard.authentication;

import dev.lanyard.ExtraClaims;
import dev.lanyard.RoleProvider;
import dev.lanyard.RunAsUser;
import dev.lanyard.TokenRevocation;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.provider.ProviderContext;
import dev.lanyard.revocation.RevocationService;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.SecurityContexts;
import dev.lanyard.support.Telemetry;
import dev.lanyard.support.TimeSource;
import dev.lanyard.token.TokenProperties;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.oauth2.core.OAuth2TokenValidator;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationConverter;

/** Wires the checks that run on every request, and the making of users. */
@Configuration(proxyBeanMethods = false)
public class AuthenticationConfiguration {

    @Bean
    TokenValidator lanyardTokenAdmission(
            RevocationService revocations,
            UnifiedAuthValidator unifiedAuth,
            ApplicationValidators application,
            TokenProperties token,
            TimeSource time) {
        return new TokenValidator(revocations, unifiedAuth, application, token.clockSkew(), time.clock());
    }

    @Bean
    UnifiedAuthValidator lanyardUnifiedAuthValidator(UnifiedAuthProperties properties, ProviderContext providers) {
        return new UnifiedAuthValidator(properties, providers.limits().retryInterval(), providers.clock());
    }

    @Bean
    ApplicationValidators lanyardApplicationValidators(
            TrustedIssuers.Catalog issuers,
            Map<String, OAuth2TokenValidator<Jwt>> validators,
            ObjectProvider<TokenRevocation> vetoes,
            TimeSource time) {
        return new ApplicationValidators(
                issuers, validators, vetoes.orderedStream().toList(), time.clock());
    }

    @Bean
    AuthenticationFactory lanyardAuthentications(
            ObjectProvider<ExtraClaims> extraClaims,
            ObjectProvider<RoleProvider> roles,
            ObjectProvider<JwtAuthenticationConverter> converters,
            ObjectProvider<TokenValidator> validator,
            AuthenticationSettings settings,
            TimeSource time) {
        // Late, since the class that defines a converter may itself need Lanyard's beans.
        Supplier<Optional<ApplicationConverter>> converter =
                Deferred.of(() -> Optional.ofNullable(converters.getIfUnique())
                        .filter(bean -> settings.usesConverter().getAsBoolean())
                        .map(bean -> new ApplicationConverter(
                                bean, settings.converterDecidesScopes().getAsBoolean(), time.clock())));
        return new AuthenticationFactory(
                extraClaims.getIfAvailable(),
                roles.orderedStream().toList(),
                converter,
                settings.principal(),
                Deferred.of(validator::getObject));
    }

    @Bean
    BearerTokenManagers lanyardBearerTokenManagers(
            TokenProperties token, TokenValidator validator, Telemetry telemetry, TimeSource time) {
        return new BearerTokenManagers(token, validator, telemetry, time.clock());
    }

    @Bean
    @ConditionalOnMissingBean
    RunAsUser lanyardRunAsUser(ObjectProvider<AuthenticationFactory> authentications, BeanFactory beans) {
        return new SecurityContextRunAs(Deferred.of(authentications::getObject), SecurityContexts.strategy(beans));
    }
}
