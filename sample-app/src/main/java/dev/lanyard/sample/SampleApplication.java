package dev.lanyard.sample;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.HeadersConfigurer;

/** Starts the blog. There is no filter chain to write: Lanyard brings one. */
@SpringBootApplication
public class SampleApplication {
    public static void main(String[] args) {
        SpringApplication.run(SampleApplication.class, args);
    }

    /** Spring Security's customizer beans apply to Lanyard's chain as to any other. */
    @Bean
    Customizer<HeadersConfigurer<HttpSecurity>> contentSecurityPolicy() {
        return headers -> headers.contentSecurityPolicy(
                policy -> policy.policyDirectives(
                        "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"));
    }
}
