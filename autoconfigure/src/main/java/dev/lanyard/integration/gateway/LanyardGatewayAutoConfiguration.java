package dev.lanyard.integration.gateway;

import dev.lanyard.checkup.Check;
import dev.lanyard.checkup.Finding;
import dev.lanyard.guard.HandlerGuard;
import dev.lanyard.request.BrowserLogins;
import dev.lanyard.request.RequestState;
import dev.lanyard.settings.Settings;
import dev.lanyard.support.Deferred;
import java.util.List;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.cloud.gateway.server.mvc.filter.HttpHeadersFilter.RequestHttpHeadersFilter;
import org.springframework.cloud.gateway.server.mvc.filter.HttpHeadersFilter.ResponseHttpHeadersFilter;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;

/** Relays a cookie session's access token in place of its cookies, where the application is a Spring Cloud Gateway MVC. */
@AutoConfiguration(afterName = "dev.lanyard.autoconfigure.LanyardAutoConfiguration")
@ConditionalOnClass(RequestHttpHeadersFilter.class)
@ConditionalOnBean(HandlerGuard.class)
public final class LanyardGatewayAutoConfiguration {
    LanyardGatewayAutoConfiguration() {}

    @Bean
    LoginCookies lanyardGatewayCookies(Settings settings, BrowserLogins logins) {
        return new LoginCookies(settings.properties(), logins);
    }

    @Bean
    Check lanyardGatewayCheck(LoginCookies cookies, Settings settings, Environment environment) {
        String property = "lanyard.gateway.forward-cookies";
        return () -> cookies.areShared(settings)
                        && Binder.get(environment)
                                .bind(property, String.class)
                                .orElse("")
                                .isBlank()
                ? List.of(new Finding(
                        "gateway-drops-cookies",
                        "",
                        property,
                        "The login's cookie is one that other services read, but the gateway removes it from the requests that it passes on.",
                        "Set " + property + " to true if the services behind it read the cookie, and else to false."))
                : List.of();
    }

    @Bean
    RequestHttpHeadersFilter lanyardGatewayRequestHeaders(LoginCookies cookies, Settings settings) {
        if (!settings.properties().gateway().forwardCookies()) {
            return (headers, request) -> cookies.strip(headers);
        }
        // With the cookies from before a refresh, the service would spend their refresh token again.
        return (headers, request) -> {
            RequestState state = RequestState.of(request.servletRequest());
            return cookies.renew(headers, state == null ? List.of() : state.sessionCookies());
        };
    }

    @Bean
    ResponseHttpHeadersFilter lanyardGatewayResponseHeaders(LoginCookies cookies, Settings settings) {
        boolean shared = settings.properties().gateway().forwardCookies();
        return (headers, response) -> shared ? headers : cookies.protect(headers);
    }

    @Bean
    static FilterRegistrationBean<GatewayRouteFilter> lanyardGatewayRouteFilter(ObjectProvider<LoginCookies> cookies) {
        // Its default order is after Spring Security's chain.
        return new FilterRegistrationBean<>(new GatewayRouteFilter(Deferred.of(cookies::getObject)));
    }
}
