package dev.lanyard.session;

import dev.lanyard.authentication.AuthenticationFactory;
import dev.lanyard.authentication.TokenValidator;
import dev.lanyard.cookie.CookieJar;
import dev.lanyard.grant.GrantClient;
import dev.lanyard.grant.GrantIdentity;
import dev.lanyard.grant.UserInfoTokens;
import dev.lanyard.request.AuthEventPublisher;
import dev.lanyard.revocation.RevocationService;
import dev.lanyard.revocation.Version1Format;
import dev.lanyard.store.SharedStore;
import dev.lanyard.support.Telemetry;
import dev.lanyard.support.TimeSource;
import dev.lanyard.token.TokenVerifier;
import dev.lanyard.token.VerifiedToken;
import java.time.Clock;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;

/** Wires the cookie sessions. Nothing here is built unless the OAuth login is on. */
@Lazy
@Configuration(proxyBeanMethods = false)
public class SessionConfiguration {

    private final SessionSettings settings;
    private final RevocationService revocations;
    private final TokenVerifier verifier;
    private final Clock clock;
    private final SessionCookies cookies;
    private final UserInfoTokens joined;
    private final SessionReader reader;

    SessionConfiguration(
            SessionSettings settings,
            CookieJar jar,
            RevocationService revocations,
            SharedStore store,
            TokenVerifier verifier,
            TimeSource time) {
        this.settings = settings;
        this.revocations = revocations;
        this.verifier = verifier;
        this.clock = time.clock();
        this.cookies = new SessionCookies(
                settings.cookieName(),
                settings.secrets(),
                jar,
                new Version1Format(settings.secrets(), store.revocations()));
        this.joined = new UserInfoTokens(verifier);
        this.reader = new SessionReader(cookies, settings.shared(), verifier, joined, revocations.checks());
    }

    @Bean
    GrantClient lanyardGrantClient(SharedStore store, Telemetry telemetry) {
        return new GrantClient(
                store,
                settings.refreshGrace(),
                grant -> settings.lifetimes().refreshAt(grant.receivedAt(), grant.expiresAt()),
                telemetry,
                clock);
    }

    @Bean
    SessionAdmission lanyardSessionAdmission(TokenValidator tokens, AuthenticationFactory authentications) {
        return new SessionAdmission(revocations.checks(), tokens, authentications, settings.lifetimes(), clock);
    }

    @Bean
    SessionCredentialSource lanyardSessionCredentials(
            GrantClient grants, SessionAdmission admission, CookieJar jar, AuthEventPublisher events) {
        return new SessionCredentialSource(
                cookies,
                reader,
                new SessionLifetime(settings.lifetimes(), cookies.name(), settings.secrets(), jar, clock),
                new SessionRenewal(
                        grants,
                        new RenewedIdentity(new GrantIdentity(verifier, joined), grants, joined, cookies.areSealed()),
                        cookies,
                        admission,
                        this::vouchFor,
                        events,
                        clock),
                admission,
                clock);
    }

    @Bean
    SessionLogin lanyardSessionLogin(GrantClient grants, SessionAdmission admission, SharedStore store) {
        return new SessionLogin(
                new GrantIdentity(verifier, joined),
                grants,
                joined,
                cookies,
                this::vouchFor,
                new SessionStarts(revocations, store, settings.refreshGrace()),
                admission);
    }

    /** A sealed record needs no help from the store. */
    private void vouchFor(VerifiedToken token) {
        if (!cookies.areSealed()) {
            revocations.vouchFor(token, settings.shared());
        }
    }

    @Bean
    SessionLogout lanyardSessionLogout(GrantClient grants, AuthEventPublisher events) {
        return new SessionLogout(cookies, reader, grants, revocations, verifier, events);
    }
}
