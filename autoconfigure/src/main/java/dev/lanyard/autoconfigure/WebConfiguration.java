package dev.lanyard.autoconfigure;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lanyard.OriginPolicy;
import dev.lanyard.TokenForwarding;
import dev.lanyard.authentication.AuthenticationFactory;
import dev.lanyard.authentication.BearerTokenManagers;
import dev.lanyard.cookie.CookieJar;
import dev.lanyard.credential.CredentialConfiguration;
import dev.lanyard.credential.CredentialReader;
import dev.lanyard.credential.HeaderCredentialSource;
import dev.lanyard.credential.MultiIssuerAuthenticationManagerResolver;
import dev.lanyard.credential.SecondCredentials;
import dev.lanyard.credential.SessionController;
import dev.lanyard.guard.GuardConfiguration;
import dev.lanyard.handler.HandlerUnwrapper;
import dev.lanyard.handler.MvcHandlers;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.link.LinkConfiguration;
import dev.lanyard.listing.RouteDemands;
import dev.lanyard.listing.RouteReport;
import dev.lanyard.login.LoginConfiguration;
import dev.lanyard.origin.AllowedOrigins;
import dev.lanyard.origin.ApplicationCors;
import dev.lanyard.origin.ArrivalValve;
import dev.lanyard.origin.BaseUrls;
import dev.lanyard.origin.OriginCheck;
import dev.lanyard.origin.TrustedProxies;
import dev.lanyard.outbound.TokenForwarder;
import dev.lanyard.ratelimit.RateLimitConfiguration;
import dev.lanyard.refusal.RefusalConfiguration;
import dev.lanyard.request.AuthEventPublisher;
import dev.lanyard.request.BrowserLogins;
import dev.lanyard.request.IssuerBinding;
import dev.lanyard.route.BuiltInRoute;
import dev.lanyard.route.BuiltInRoutes;
import dev.lanyard.route.ExemptRoutes;
import dev.lanyard.route.RouteAmendment;
import dev.lanyard.route.RouteAnnotations;
import dev.lanyard.route.RoutePattern;
import dev.lanyard.route.RoutePatterns;
import dev.lanyard.route.RoutePolicy;
import dev.lanyard.servlet.ServletPath;
import dev.lanyard.session.SessionConfiguration;
import dev.lanyard.settings.HeaderLimits;
import dev.lanyard.settings.IssuerCatalog;
import dev.lanyard.settings.LanyardProperties;
import dev.lanyard.settings.Settings;
import dev.lanyard.signer.SignerIssuer;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.SecurityContexts;
import dev.lanyard.support.TimeSource;
import dev.lanyard.token.TokenVerifier;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.catalina.Engine;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.tomcat.ConfigurableTomcatWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.security.authentication.AuthenticationManagerResolver;
import org.springframework.security.authentication.AuthenticationProvider;
import org.springframework.web.context.WebApplicationContext;

/** What serves requests. The beans here are made straight from the settings; the imported configurations build on them. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@Import({
    RefusalConfiguration.class,
    CredentialConfiguration.class,
    GuardConfiguration.class,
    SessionConfiguration.class,
    LoginConfiguration.class,
    RateLimitConfiguration.class,
    SecurityConfiguration.class,
    LinkConfiguration.class
})
class WebConfiguration {

    @Bean
    TrustedProxies lanyardTrustedProxies(Settings settings, Environment environment) {
        String naming = environment.getProperty("server.request.header.forwarded.naming", "");
        return new TrustedProxies(settings.properties().trustProxy(), naming.endsWith("7239"));
    }

    /** Lets {@link TrustedProxies} see a request before Tomcat applies its forwarded headers. */
    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass({ConfigurableTomcatWebServerFactory.class, Engine.class})
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
    static class OnTomcat {

        @Bean
        WebServerFactoryCustomizer<ConfigurableTomcatWebServerFactory> lanyardArrivalValve(TrustedProxies proxies) {
            return factory -> factory.addConnectorCustomizers(connector -> ArrivalValve.install(connector, proxies));
        }
    }

    @Bean
    BaseUrls lanyardBaseUrls(Settings settings, TrustedProxies proxies) {
        return new BaseUrls(
                settings.properties().publicUrl(), settings.properties().uiUrl(), proxies);
    }

    @Bean
    ApplicationCors lanyardApplicationCors(ListableBeanFactory beans) {
        return new ApplicationCors(
                Deferred.of(() -> beans.getBean(RoutePolicy.class).handlers()), beans);
    }

    @Bean
    AllowedOrigins lanyardAllowedOrigins(
            Settings settings, BaseUrls urls, ObjectProvider<OriginPolicy> policies, ApplicationCors cors) {
        return new AllowedOrigins(
                settings.properties().origins(), urls, policies.orderedStream().toList(), cors);
    }

    @Bean
    OriginCheck lanyardOriginCheck(
            AllowedOrigins origins,
            ApplicationCors cors,
            HeaderCredentialSource headers,
            ObjectProvider<BuiltInRoutes> builtIns,
            Settings settings) {
        // A proxy may fill any other token header from its own cookie.
        Predicate<HttpServletRequest> sentByClient =
                request -> request.getHeader(HttpHeaders.AUTHORIZATION) != null && headers.isPresent(request);
        List<RoutePattern> listed = settings.properties().origins().exceptRoutes().stream()
                .map(text -> RoutePattern.parse(text, false, "lanyard.origins.except-routes"))
                .toList();
        Predicate<HttpServletRequest> excepted = request -> listed.stream().anyMatch(route -> route.matches(request))
                && builtIns.getObject().find(request) == null;
        return new OriginCheck(
                origins,
                cors,
                sentByClient,
                excepted,
                settings.properties().origins().skipCheck());
    }

    @Bean
    @Lazy
    CookieJar lanyardCookieJar(Settings settings, BaseUrls urls, Environment environment) {
        return new CookieJar(settings.properties().cookie(), urls, HeaderLimits.smallest(environment));
    }

    @Bean
    AuthEventPublisher lanyardEvents(ApplicationEventPublisher publisher, TrustedProxies proxies, TimeSource time) {
        return new AuthEventPublisher(publisher, proxies, time.clock());
    }

    @Bean
    @ConditionalOnMissingBean
    AuthenticationManagerResolver<HttpServletRequest> lanyardAuthenticationManagerResolver(
            BearerTokenManagers managers,
            TokenVerifier verifier,
            AuthenticationFactory authentications,
            ObjectProvider<AuthenticationProvider> providers,
            IssuerBinding binding,
            Settings settings) {
        return new MultiIssuerAuthenticationManagerResolver(
                managers.forUsers(
                        verifier,
                        settings.properties().apiKeys(),
                        authentications,
                        providers.orderedStream().toList()),
                binding);
    }

    @Bean
    BuiltInRoute.Source lanyardSessionRoute(
            BrowserLogins logins, CredentialReader credentials, ServletPath servletPath) {
        return new SessionController(logins, credentials, servletPath.prefix());
    }

    @Bean
    SecondCredentials lanyardSecondCredentials(IssuerCatalog issuers, BearerTokenManagers managers, Settings settings) {
        return new SecondCredentials(
                settings.properties().secondCredentials(), name -> managers.forSecondCredential(issuers.second(name)));
    }

    @Bean
    SmartInitializingSingleton lanyardHandlerChecks(RoutePolicy policy, SecondCredentials second) {
        return () -> policy.handlers()
                .handlerMethods()
                .forEach(mapping -> second.checkNames(mapping.getValue(), policy.declaredBy(mapping.getValue())));
    }

    @Bean
    BuiltInRoute.Source lanyardKeySetRoute(IssuerCatalog issuers, Settings settings, ServletPath servletPath) {
        SignerIssuer own = issuers.own();
        String keys = own == null ? null : own.publicKeysJson();
        return () -> keys == null
                ? List.of()
                : List.of(BuiltInRoute.get(
                        servletPath.prefix() + settings.properties().signer().jwksPath(), (request, response) -> {
                            response.setContentType(MediaType.APPLICATION_JSON_VALUE);
                            response.getOutputStream().write(keys.getBytes(UTF_8));
                        }));
    }

    @Bean
    BuiltInRoutes lanyardBuiltInRoutes(ObjectProvider<BuiltInRoute.Source> sources, RoutePolicy policy) {
        return new BuiltInRoutes(sources.orderedStream().toList(), policy::handlers);
    }

    @Bean
    RoutePolicy lanyardRoutePolicy(
            Settings settings,
            ServletPath servletPath,
            ObjectProvider<ExemptRoutes> exemptions,
            WebApplicationContext context) {
        LanyardProperties properties = settings.properties();
        List<ExemptRoutes> exempt = Stream.concat(
                        exemptions.orderedStream(), Stream.of(ExemptRoutes.health(servletPath.prefix())))
                .toList();
        return new RoutePolicy(
                new RouteAnnotations(context.getBeanProvider(HandlerUnwrapper.class)
                        .orderedStream()
                        .toList()),
                new RoutePatterns(
                        properties.exceptRoutes(),
                        properties.optionalRoutes(),
                        properties.loginRoutes(),
                        exempt,
                        properties.authenticateAll()),
                properties.exceptStaticFiles(),
                Deferred.of(() -> context.getBeanProvider(RouteAmendment.class)
                        .orderedStream()
                        .toList()),
                Deferred.of(() -> MvcHandlers.of(context)));
    }

    @Bean
    @Lazy
    RouteDemands lanyardRouteDemands(RoutePolicy policy, SecondCredentials second, ServletPath servletPath) {
        return new RouteDemands(policy, second, servletPath.prefix());
    }

    @Bean
    @Lazy
    RouteReport lanyardRouteReport(
            RouteDemands demands, BuiltInRoutes builtIns, ConfigurableListableBeanFactory beans) {
        return new RouteReport(demands, builtIns, beans);
    }

    @Bean
    @Conditional(OnSettingCondition.Forwarding.class)
    @ConditionalOnMissingBean
    TokenForwarding lanyardTokenForwarding(Settings settings, BeanFactory beans) {
        return new TokenForwarder(
                settings.properties().forwardTokenTo(),
                Deferred.of(() -> beans.getBean(TrustedIssuers.class)),
                SecurityContexts.strategy(beans));
    }
}
