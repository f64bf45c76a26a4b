package dev.lanyard.test;

import static java.util.Objects.requireNonNullElse;

import dev.lanyard.AuthInfo;
import dev.lanyard.Authenticator;
import dev.lanyard.cookie.RequestCookies;
import dev.lanyard.origin.TrustedProxies;
import dev.lanyard.settings.IntegrationProperties;
import dev.lanyard.settings.LanyardProperties;
import dev.lanyard.settings.Settings;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.SecurityContexts;
import jakarta.servlet.http.HttpServletRequest;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContext;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/** The user of {@code lanyard.test.user}, for the requests of a test that have no other. */
final class SuiteUser implements Authenticator {

    private final ApplicationContext context;
    private final Supplier<SecurityContextHolderStrategy> contexts;

    SuiteUser(ApplicationContext context) {
        this.context = context;
        this.contexts = Deferred.of(() -> SecurityContexts.strategy(context));
    }

    /** Null when none is set, or the context does not have Lanyard. */
    static @Nullable TestUser of(ApplicationContext context) {
        // Asked first, since a context without a server need not have usable settings.
        Settings settings = Binder.get(context.getEnvironment())
                        .bind("lanyard.test.user", String.class)
                        .isBound()
                ? context.getBeanProvider(Settings.class).getIfAvailable()
                : null;
        IntegrationProperties.Test test =
                settings == null ? null : settings.properties().test();
        return test == null || test.user() == null
                ? null
                : TestUser.named(test.user())
                        .roles(test.roles().toArray(String[]::new))
                        .scopes(test.scopes().toArray(String[]::new));
    }

    /** A test's server may listen on every interface. Spring Security's own test users, anonymous() too, come first. */
    @Override
    public @Nullable AuthInfo authenticate(HttpServletRequest request) {
        TestUser user =
                contexts.get().getContext().getAuthentication() == null && TrustedProxies.isFromThisMachine(request)
                        ? of(context)
                        : null;
        return user == null || hasSessionCookie(request)
                ? null
                : TestIssuer.of(context).userOf(user);
    }

    // Authenticators are asked before the cookies are.
    private boolean hasSessionCookie(HttpServletRequest request) {
        LanyardProperties properties = context.getBean(Settings.class).properties();
        return RequestCookies.of(request).names().stream()
                .anyMatch(name -> name.equals(properties.cookie().name())
                        || name.equals(
                                requireNonNullElse(properties.unifiedAuth().cookieName(), "lanyard_ua")));
    }
}
