package dev.lanyard.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lanyard.AuthExcepted;
import dev.lanyard.AuthOptional;
import dev.lanyard.AuthRequired;
import dev.lanyard.IssuerLookup;
import jakarta.servlet.Filter;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletResponse;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Principal;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ValveBase;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.tomcat.servlet.TomcatServletWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.http.SessionCreationPolicy;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.JwtDecoders;
import org.springframework.security.oauth2.jwt.SupplierJwtDecoder;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMethod;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;
import tools.jackson.databind.json.JsonMapper;

/** The application under load. Its class path decides whether it is bare MVC, stock Spring Security or Lanyard. */
@SpringBootConfiguration(proxyBeanMethods = false)
@EnableAutoConfiguration
@Import({BenchApp.Handlers.class, BenchApp.Stock.class, BenchApp.MethodSecurity.class, BenchApp.Lookup.class})
public class BenchApp {

    static final String REPLY = "bench: ";

    private static final AtomicLongArray STATUSES = new AtomicLongArray(1000);

    /** Answers the runner's questions on its standard input, and ends with it. */
    public static void main(String[] args) throws IOException {
        try (ConfigurableApplicationContext context = SpringApplication.run(BenchApp.class, args)) {
            System.out.println(REPLY + context.getEnvironment().getProperty("local.server.port"));
            BufferedReader questions = new BufferedReader(new InputStreamReader(System.in, UTF_8));
            for (String question = questions.readLine(); question != null; question = questions.readLine()) {
                System.out.println(REPLY + answer(question));
            }
        }
    }

    private static String answer(String question) {
        return switch (question) {
            case "heap" -> Long.toString(liveHeap());
            case "compiler" ->
                Long.toString(ManagementFactory.getCompilationMXBean().getTotalCompilationTime());
            case "threads" ->
                Integer.toString(ManagementFactory.getThreadMXBean().getThreadCount());
            default -> statusesSinceLastAsked();
        };
    }

    private static long liveHeap() {
        System.gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }

    private static String statusesSinceLastAsked() {
        return IntStream.range(0, STATUSES.length())
                .filter(status -> STATUSES.getAndSet(status, 0) > 0)
                .mapToObj(Integer::toString)
                .collect(Collectors.joining(","));
    }

    // Counted in the server, since reading responses in wrk would slow it down.
    @Bean
    static WebServerFactoryCustomizer<TomcatServletWebServerFactory> statusCounter() {
        return factory -> factory.addEngineValves(new ValveBase(true) {
            @Override
            public void invoke(Request request, Response response) throws IOException, ServletException {
                getNext().invoke(request, response);
                STATUSES.lazySet(response.getStatus(), 1);
            }
        });
    }

    /** What Spring Security's default headers cost by themselves. */
    @Bean
    @ConditionalOnProperty("bench.headers")
    static Filter headers() {
        return (request, response, chain) -> {
            HttpServletResponse http = (HttpServletResponse) response;
            http.addHeader("X-Content-Type-Options", "nosniff");
            http.addHeader("X-XSS-Protection", "0");
            http.addHeader("Cache-Control", "no-cache, no-store, max-age=0, must-revalidate");
            http.addHeader("Pragma", "no-cache");
            http.addHeader("Expires", "0");
            http.addHeader("X-Frame-Options", "DENY");
            chain.doFilter(request, response);
        };
    }

    /** Adds routes with a path variable, which all need a user. */
    @Bean
    InitializingBean moreRoutes(
            RequestMappingHandlerMapping requestMappingHandlerMapping,
            Handlers handlers,
            @Value("${bench.routes:10}") int count) {
        return () -> {
            for (int i = 0; i < count; i++) {
                RequestMappingInfo route = RequestMappingInfo.paths("/api/things" + i + "/{id}")
                        .methods(RequestMethod.GET)
                        .options(requestMappingHandlerMapping.getBuilderConfiguration())
                        .build();
                requestMappingHandlerMapping.registerMapping(
                        route, handlers, Handlers.class.getDeclaredMethod("hello", Principal.class));
            }
        };
    }

    /** The same in all three. Without Lanyard on the class path, the JVM ignores its annotations. */
    @RestController
    static class Handlers {

        // As long as a user's name, so that all servers send as many bytes of body.
        private static final String NOBODY = new UUID(0, 0).toString();

        @AuthRequired
        @GetMapping("/hello")
        Map<String, String> hello(@Nullable Principal user) {
            return Map.of("hello", user == null ? NOBODY : user.getName());
        }

        @AuthOptional
        @GetMapping("/optional")
        Map<String, String> optional(@Nullable Principal user) {
            return hello(user);
        }

        @AuthExcepted
        @GetMapping("/open")
        Map<String, String> open(@Nullable Principal user) {
            return hello(user);
        }
    }

    /** A stateless resource server on Spring Security alone. */
    @Configuration(proxyBeanMethods = false)
    @ConditionalOnProperty("bench.stock")
    static class Stock {

        @Bean
        SecurityFilterChain chain(HttpSecurity http, JwtDecoder decoder) {
            return http.csrf(csrf -> csrf.disable())
                    .sessionManagement(sessions -> sessions.sessionCreationPolicy(SessionCreationPolicy.STATELESS))
                    .authorizeHttpRequests(rules -> rules.requestMatchers("/open")
                            .permitAll()
                            .anyRequest()
                            .authenticated())
                    .oauth2ResourceServer(server -> server.jwt(jwt -> jwt.decoder(decoder)))
                    .build();
        }

        /** The cache is the quickest that there can be: it has no limit, and never looks at an expiry. */
        @Bean
        JwtDecoder decoder(@Value("${OAUTH_URLS}") String issuer, @Value("${bench.cached:false}") boolean cached) {
            JwtDecoder decoder = new SupplierJwtDecoder(() -> JwtDecoders.fromIssuerLocation(issuer));
            Map<String, Jwt> cache = new ConcurrentHashMap<>();
            return cached ? token -> cache.computeIfAbsent(token, decoder::decode) : decoder;
        }
    }

    /** Supplies the issuers of a file as an application would those of its database. */
    @Configuration(proxyBeanMethods = false)
    @ConditionalOnProperty("bench.tenants")
    static class Lookup {
        @Bean
        IssuerLookup tenants(@Value("${bench.tenants}") String file) throws IOException {
            List<Map<String, Object>> rows =
                    JsonMapper.shared().readerForListOf(Map.class).readValue(Files.readString(Path.of(file)));
            return rows.stream().collect(Collectors.toMap(row -> String.valueOf(row.get("iss")), row -> row))::get;
        }
    }

    /** What makes {@code @PreAuthorize} work in stock Spring Security. */
    @Configuration(proxyBeanMethods = false)
    @ConditionalOnProperty("bench.method-security")
    @EnableMethodSecurity
    static class MethodSecurity {}
}
