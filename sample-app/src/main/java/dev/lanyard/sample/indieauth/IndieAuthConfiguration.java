package dev.lanyard.sample.indieauth;

import dev.lanyard.PermissionDenials;
import dev.lanyard.Permissions;
import java.util.List;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.PropertySource;

/** The kinds of token that apps get, and what those may do. */
@Configuration(proxyBeanMethods = false)
@PropertySource("classpath:indieauth.properties")
class IndieAuthConfiguration {

    /** What an admin denies a user, that user's apps lose as well. */
    @Bean
    PermissionDenials appsFollowTheirUser(Permissions permissions) {
        return caller -> Approval.isIn(caller)
                ? Approval.PERMISSIONS.values().stream()
                        .filter(permission ->
                                !permissions.has(Approval.of(caller).user(), permission))
                        .toList()
                : List.of();
    }
}
