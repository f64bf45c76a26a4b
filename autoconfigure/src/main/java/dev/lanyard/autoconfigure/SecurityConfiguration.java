package dev.lanyard.autoconfigure;

import static java.util.Objects.requireNonNull;

import dev.lanyard.chain.LeanChain;
import dev.lanyard.servlet.FastStrictFirewall;
import dev.lanyard.servlet.MalformedPathFilter;
import dev.lanyard.settings.Settings;
import dev.lanyard.support.SecurityContexts;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.WebSecurityCustomizer;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.web.DefaultSecurityFilterChain;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.firewall.HttpFirewall;
import org.springframework.security.web.util.matcher.AnyRequestMatcher;

/** Lanyard's filter chain, which takes every request that no chain of the application's does. */
@Configuration(proxyBeanMethods = false)
class SecurityConfiguration {

    @Bean
    @ConditionalOnMissingBean
    SecurityFilterChain lanyardSecurityFilterChain(HttpSecurity http) {
        return ownChain(http);
    }

    private static SecurityFilterChain ownChain(HttpSecurity http) {
        SecurityContextHolderStrategy contexts =
                SecurityContexts.strategy(requireNonNull(http.getSharedObject(ApplicationContext.class)));
        return LeanChain.of(http.with(LanyardConfigurer.forOwnChain()).build(), contexts);
    }

    @Bean
    FilterRegistrationBean<MalformedPathFilter> lanyardMalformedPathFilter() {
        FilterRegistrationBean<MalformedPathFilter> registration =
                new FilterRegistrationBean<>(new MalformedPathFilter());
        registration.setOrder(Ordered.HIGHEST_PRECEDENCE);
        return registration;
    }

    /** No bean, since Spring Security would not start with it behind a chain that takes every request. */
    @Bean
    @Order(Ordered.LOWEST_PRECEDENCE)
    WebSecurityCustomizer lanyardFallbackChain(
            ObjectProvider<SecurityFilterChain> chains, ObjectProvider<HttpSecurity> http, Settings settings) {
        return web -> {
            if (settings.properties().fallbackChain()
                    && chains.stream().noneMatch(SecurityConfiguration::takesEveryRequest)) {
                web.addSecurityFilterChainBuilder(() -> ownChain(http.getObject()));
            }
        };
    }

    private static boolean takesEveryRequest(SecurityFilterChain chain) {
        return chain instanceof DefaultSecurityFilterChain known
                && known.getRequestMatcher() instanceof AnyRequestMatcher;
    }

    @Bean
    @Order(Ordered.HIGHEST_PRECEDENCE)
    @ConditionalOnMissingBean(HttpFirewall.class)
    WebSecurityCustomizer lanyardFirewall() {
        return web -> web.httpFirewall(new FastStrictFirewall());
    }
}
