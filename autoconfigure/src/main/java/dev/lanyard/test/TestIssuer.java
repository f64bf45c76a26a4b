package dev.lanyard.test;

import static java.util.Objects.requireNonNull;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.MACSigner;
import dev.lanyard.AuthInfo;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.IssuerContext;
import dev.lanyard.issuer.IssuerFactory;
import dev.lanyard.issuer.IssuerSource;
import dev.lanyard.issuer.TokenRules;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.support.Json;
import dev.lanyard.token.SignedToken;
import dev.lanyard.token.UserMapper;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.security.crypto.keygen.Base64StringKeyGenerator;

/** The issuer that a test context trusts beside the application's own. Its key never leaves this object. */
final class TestIssuer implements IssuerSource {

    private static final String ISS = "lanyard-test";
    private static final String ROLES = "roles";
    private static final Duration LIFETIME = Duration.ofHours(1);

    private final String secret = new Base64StringKeyGenerator(32).generateKey();
    private final ApplicationContext application;
    private volatile Clock clock = Clock.systemUTC();

    TestIssuer(ApplicationContext application) {
        this.application = application;
    }

    static TestIssuer of(@Nullable ApplicationContext context) {
        if (context == null
                || context.getBeanNamesForType(TestIssuer.class).length == 0
                || context.getBeanProvider(TrustedIssuers.class).getIfAvailable() == null) {
            throw new IllegalStateException("Lanyard's test support needs a Spring test context with Lanyard in it. "
                    + "Use @WebMvcTest or @SpringBootTest.");
        }
        return context.getBean(TestIssuer.class);
    }

    @Override
    public Issuer create(IssuerContext context) {
        clock = context.clock();
        TokenRules rules = new TokenRules(
                Set.of(), Set.of(), Set.of("HS256"), false, Map.of(), Map.of(), List.of(), "sub", List.of(ROLES));
        return IssuerFactory.own(ISS, secret, List.of(), rules, context);
    }

    /** The user as a verified token would give it, before the application's beans have their turn. */
    AuthInfo userOf(TestUser user) {
        String token = tokenOf(user);
        AuthInfo mapped = UserMapper.toUser(
                issuerOf(user), requireNonNull(SignedToken.parse(token)).claims(), token);
        List<String> roles = new ArrayList<>(mapped.roles());
        roles.addAll(user.roles);
        return mapped.toBuilder().roles(roles).build();
    }

    String tokenOf(TestUser user) {
        JWSObject token = new JWSObject(new JWSHeader(JWSAlgorithm.HS256), new Payload(Json.write(claimsOf(user))));
        try {
            token.sign(new MACSigner(secret));
        } catch (JOSEException e) {
            throw new IllegalStateException("A test token could not be signed", e);
        }
        return token.serialize();
    }

    private Map<String, Object> claimsOf(TestUser user) {
        Issuer issuer = issuerOf(user);
        long now = clock.instant().getEpochSecond();
        Map<String, Object> claims = new LinkedHashMap<>();
        claims.put("iss", issuer.issFor(user.claims.get("tid") instanceof String tenant ? tenant : null));
        claims.put("sub", user.username);
        claims.put("iat", now);
        claims.put("exp", now + LIFETIME.toSeconds());
        claims.put("jti", UUID.randomUUID().toString());
        // Under its whole name, a dotted path would hide the nested claim that the test gives.
        String usernameClaim = issuer.rules().usernameClaim();
        if (user.claims.keySet().stream().noneMatch(name -> usernameClaim.startsWith(name + "."))) {
            claims.put(usernameClaim, user.username);
        }
        if (user.issuer == null && !user.roles.isEmpty()) {
            claims.put(ROLES, user.roles);
        }
        user.claims.forEach((name, value) -> claims.compute(name, (key, old) -> value));
        return claims;
    }

    private Issuer issuerOf(TestUser user) {
        TrustedIssuers issuers = application.getBean(TrustedIssuers.class);
        String name = user.issuer != null ? user.issuer : ISS;
        Issuer issuer = issuers.named(name);
        if (issuer == null) {
            throw new IllegalArgumentException("The application has no issuer \"" + name + "\". Name " + issuers + ".");
        }
        return issuer;
    }
}
