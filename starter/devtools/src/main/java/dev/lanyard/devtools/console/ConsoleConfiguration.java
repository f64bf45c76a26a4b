package dev.lanyard.devtools.console;

import dev.lanyard.checkup.Checkup;
import dev.lanyard.devtools.provider.DevProvider;
import dev.lanyard.listing.RouteReport;
import dev.lanyard.ratelimit.RateLimitProperties;
import dev.lanyard.servlet.ServletPath;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.LogText;
import dev.lanyard.support.TimeSource;
import jakarta.servlet.ServletContext;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.web.server.Ssl;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.core.env.Environment;
import org.springframework.web.context.WebApplicationContext;

/** Wires the console. Its pages are built when somebody first opens one. */
@Configuration(proxyBeanMethods = false)
public class ConsoleConfiguration {

    private static final Logger log = LoggerFactory.getLogger(Console.class);

    @Bean
    RefusalLog lanyardDevRefusals(TimeSource time) {
        return new RefusalLog(time.clock());
    }

    /** Ahead of Spring Security, so that no chain, origin rule or CORS configuration has a say. */
    @Bean
    FilterRegistrationBean<ConsoleFilter> lanyardDevConsole(
            ApplicationContext beans, ServletPath servletPath, TimeSource time) {
        FilterRegistrationBean<ConsoleFilter> registration = new FilterRegistrationBean<>(new ConsoleFilter(
                servletPath.prefix() + Console.PATH, Deferred.of(() -> console(beans)), time.clock()));
        registration.addUrlPatterns(servletPath.prefix() + Console.PATH + "/*");
        registration.setOrder(Ordered.HIGHEST_PRECEDENCE);
        return registration;
    }

    private static Console console(ApplicationContext beans) {
        Times times = new Times(beans.getBean(TimeSource.class).clock());
        DevProvider provider = beans.getBeanProvider(DevProvider.class).getIfAvailable();
        SessionPage session = new SessionPage(beans, provider, times);
        return new Console(
                beans.getEnvironment().getProperty("spring.application.name", ""),
                session::username,
                List.of(
                        new RoutesPage(
                                beans.getBean(RouteReport.class), beans.getBean(RateLimitProperties.class), beans),
                        new RefusalsPage(beans.getBean(RefusalLog.class), times),
                        new TokenPage(new TokenChecker(beans, times)),
                        session,
                        new IssuersPage(beans, provider, times),
                        new CheckupPage(beans.getBean(Checkup.class))));
    }

    @Bean
    ApplicationListener<ApplicationReadyEvent> lanyardDevBanner(
            ObjectProvider<DevProvider> provider, ServletPath servletPath, WebApplicationContext context) {
        return ready -> {
            Environment environment = context.getEnvironment();
            String port = environment.getProperty("local.server.port");
            ServletContext servlets = context.getServletContext();
            if (port == null
                    || servlets == null
                    || !ready.getApplicationContext().equals(context)) {
                return;
            }
            boolean tls = Ssl.isEnabled(
                    Binder.get(environment).bind("server.ssl", Ssl.class).orElse(null));
            provider.ifAvailable(running -> log.info(
                    "No issuer is set, so Lanyard's development provider at {} logs you in as one of {}",
                    running.issuer(),
                    LogText.of(running.users().keySet())));
            log.info(
                    "Lanyard's console is at {}://localhost:{}{}{}{}",
                    tls ? "https" : "http",
                    port,
                    servlets.getContextPath(),
                    servletPath.prefix(),
                    Console.PATH);
        };
    }
}
