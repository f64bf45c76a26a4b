package dev.lanyard.devtools;

import dev.lanyard.AuthInfo;
import dev.lanyard.AuthOptional;
import dev.lanyard.LoginRedirect;
import dev.lanyard.RateLimit;
import dev.lanyard.RequirePermission;
import dev.lanyard.StepUp;
import jakarta.annotation.security.RolesAllowed;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;

/** An application with one route of each kind. */
@EnableAutoConfiguration
@RestController
class Shop {

    static ConfigurableApplicationContext start(Class<?> type, String... settings) {
        return SpringApplication.run(
                type,
                Stream.concat(
                                Stream.of(
                                        "server.port=0",
                                        "server.address=127.0.0.1",
                                        "server.shutdown=immediate",
                                        "spring.main.banner-mode=off",
                                        "lanyard.provider.timeout=60s"),
                                Stream.of(settings))
                        .map(setting -> "--" + setting)
                        .toArray(String[]::new));
    }

    static String urlOf(ConfigurableApplicationContext app) {
        return "http://localhost:" + app.getEnvironment().getProperty("local.server.port");
    }

    static class Ledger {
        @RequirePermission("ledger:close")
        void close() {}

        @StepUp(acr = "gold")
        void reopen() {}
    }

    @Bean
    Ledger ledger() {
        return new Ledger();
    }

    @Bean
    @RolesAllowed("auditor")
    RouterFunction<ServerResponse> books() {
        return RouterFunctions.route()
                .GET("/books", request -> ServerResponse.ok().build())
                .build();
    }

    @GetMapping("/claims")
    Map<String, Object> claims(AuthInfo user) {
        return user.claims();
    }

    @LoginRedirect
    @GetMapping("/home")
    String home(AuthInfo user) {
        return "Hello, " + user.username() + " " + user.roles();
    }

    @LoginRedirect
    @StepUp(acr = "gold", maxAge = "1m")
    @GetMapping("/vault")
    String vault() {
        return "The vault";
    }

    @AuthOptional
    @RateLimit(limit = 5, window = "90s", failuresOnly = true)
    @GetMapping("/offers")
    String offers() {
        return "Offers";
    }

    @RequirePermission("orders:refund")
    @PostMapping("/refunds")
    String refund() {
        return "Refunded";
    }

    @PreAuthorize("hasRole('admin')")
    @RolesAllowed("user")
    @GetMapping("/staff")
    String staff() {
        return "Staff";
    }
}
