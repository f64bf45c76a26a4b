package dev.lanyard.outbound;

import static java.util.Objects.requireNonNull;

import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.IssuerContext;
import dev.lanyard.issuer.IssuerFactory;
import dev.lanyard.issuer.IssuerProperties;
import dev.lanyard.issuer.IssuerType;
import dev.lanyard.issuer.LoginClient;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.key.SigningKey;
import dev.lanyard.key.VerificationKey;
import dev.lanyard.provider.ClientCredentials;
import dev.lanyard.provider.ClientCredentials.Method;
import dev.lanyard.provider.ProviderClient;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.Urls;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the server that one client asks. Issuers are looked up on each call, since they can be replaced. Two things
 * must not reach the wrong one: the client's own secret, and the caller's token.
 */
final class TokenServers {

    private final ServiceClientProperties properties;
    private final String setting;
    private final TrustedIssuers trusted;

    /** Null where the caller's issuer is asked, or a token URL stands alone. */
    private final @Nullable String issuerName;

    /** Null where the client that the issuer's settings have is used. */
    private final @Nullable ClientCredentials own;

    /**
     * A server that is only asked. It is in no set of trusted issuers, so its tokens open nothing here. No issuer that
     * arrives later with the same name takes its place.
     */
    private final @Nullable TokenServer outside;

    TokenServers(ServiceClientProperties properties, String setting, TrustedIssuers trusted, IssuerContext context) {
        this.properties = properties;
        this.setting = setting;
        this.trusted = trusted;
        this.issuerName = issuerName();
        this.own = ownCredentials(context);
        this.outside = outside(context);
        checkExchange();
        checkIssuer();
    }

    private @Nullable String issuerName() {
        boolean followsCaller = properties.actsForCaller()
                && properties.clientId() == null
                && properties.callerIssuers().isEmpty();
        if (properties.issuer() != null || properties.tokenUrl() != null || followsCaller) {
            return properties.issuer();
        }
        // Never one that can arrive at run time, which may be a customer's.
        List<Issuer> choices =
                trusted.configured().stream().filter(TokenServers::issuesTokens).toList();
        if (choices.size() != 1) {
            throw new InvalidSetting(
                    setting,
                    "\"issuer\" is missing, and the settings have " + choices.size() + " OAuth issuers.",
                    "Set \"issuer\" to the \"iss\" of the one to ask, or set \"token-url\".");
        }
        return choices.get(0).iss();
    }

    private static boolean issuesTokens(Issuer issuer) {
        return issuer.type() == IssuerType.OAUTH || issuer.login() != null;
    }

    private @Nullable ClientCredentials ownCredentials(IssuerContext context) {
        Method method = properties.authMethod();
        String secret = properties.clientSecret();
        String pem = properties.privateKey();
        if (secret == null && pem == null && method == Method.AUTO) {
            return null;
        }
        String clientId = InvalidSetting.require(properties.clientId(), setting, "client-id");
        if (method == Method.POST || method == Method.BASIC) {
            InvalidSetting.require(secret, setting, "client-secret");
        } else if (method == Method.PRIVATE_KEY_JWT) {
            InvalidSetting.require(pem, setting, "private-key");
        }
        ClientCredentials.Assertions assertions = pem == null
                ? null
                : new ClientCredentials.Assertions(
                        SigningKey.parse(pem, properties.keyId(), setting + ".private-key"),
                        properties.assertionAudience(),
                        serverName());
        return new ClientCredentials(clientId, method, secret, assertions, context.clock());
    }

    private String serverName() {
        return issuerName != null ? issuerName : requireNonNull(properties.tokenUrl());
    }

    private @Nullable TokenServer outside(IssuerContext context) {
        String tokenUrl = properties.tokenUrl();
        if (tokenUrl != null) {
            Urls.require(tokenUrl, setting + ".token-url");
            InvalidSetting.require(properties.clientId(), setting, "client-id");
            return new TokenServer(
                    new ProviderClient(Urls.withoutSecrets(serverName()), context.internalUrls(), context.providers()),
                    InvalidSetting.require(own, setting, "client-secret"),
                    null,
                    tokenUrl,
                    null);
        } else if (own == null
                || issuerName == null
                || !Urls.isHttp(issuerName)
                || trusted.listed(issuerName) != null) {
            return null;
        }
        Issuer issuer = IssuerFactory.create(
                IssuerProperties.shortcut(issuerName, IssuerType.OAUTH, issuerName), setting, context.withoutLogin());
        return new TokenServer(issuer.client(), own, issuer, null, null);
    }

    private void checkExchange() {
        if (!properties.actsForCaller() && !properties.callerIssuers().isEmpty()) {
            throw new InvalidSetting(
                    setting, "\"caller-issuers\" has no use with client credentials.", "Remove it, or set \"grant\".");
        } else if (properties.actsForCaller()
                && properties.tokenUrl() != null
                && issuerName == null
                && properties.callerIssuers().isEmpty()) {
            throw new InvalidSetting(
                    setting,
                    "nothing says whose tokens may be sent to \"token-url\".",
                    "Set \"issuer\" or \"caller-issuers\".");
        }
    }

    private void checkIssuer() {
        if (issuerName == null || outside != null) {
            return;
        }
        // Not the lookup, whose bean may need this one.
        Issuer issuer = trusted.listed(issuerName);
        if (hasTenants(issuerName) && !properties.actsForCaller()) {
            throw new InvalidSetting(
                    setting,
                    "client credentials are for one tenant, and its issuer has many.",
                    "Set \"issuer\" to the \"iss\" with that tenant's id in it.");
        }
        if (issuer != null) {
            try {
                at(issuer, issuerName);
            } catch (TokenFailure failure) {
                throw new InvalidSetting(
                        setting,
                        String.valueOf(failure.getMessage()),
                        "Correct the client's settings, or the issuer's.");
            }
        } else if (!hasTenants(issuerName) && !trusted.canChange()) {
            throw new InvalidSetting(
                    setting,
                    String.valueOf(notTrusted(issuerName).getMessage()),
                    "Correct \"issuer\". To ask another provider, give its URL, with \"client-id\" and \"client-secret\".");
        }
    }

    /** The server that the client's settings name. */
    TokenServer configured() {
        if (outside != null) {
            return outside;
        }
        String name = serverName();
        Issuer issuer = trusted.named(name);
        if (issuer == null) {
            throw notTrusted(name);
        }
        return at(issuer, name);
    }

    TokenServer forCaller(CallerToken caller) {
        Issuer maker = trusted.named(caller.iss());
        if (maker == null) {
            throw notTrusted(caller.iss());
        }
        boolean askMaker = issuerName == null ? outside == null : isMaker(issuerName, maker, caller);
        if (askMaker && outside == null) {
            return at(maker, caller.iss());
        } else if (askMaker || properties.callerIssuers().stream().anyMatch(name -> isMaker(name, maker, caller))) {
            return configured();
        }
        throw new TokenFailure("the caller's token is from " + quoted(caller.iss()) + ", so it is not sent to "
                + quoted(serverName()) + ". To allow that, list it in " + setting + ".caller-issuers.");
    }

    /** One tenant's name does not stand for the issuer's other tenants. */
    private boolean isMaker(String name, Issuer maker, CallerToken caller) {
        return same(name, maker.iss())
                || (maker.equals(trusted.listed(name))
                        && maker.tenantsOf(name).containsAll(maker.tenantsOf(caller.iss())));
    }

    private TokenServer at(Issuer issuer, String name) {
        if (!issuesTokens(issuer)) {
            throw new TokenFailure("the issuer " + quoted(name)
                    + " has no token endpoint. Give it \"type: oauth\", or set the client's \"token-url\".");
        } else if (own != null && trusted.listed(issuer.iss()) == null) {
            throw new TokenFailure("its own credentials are not sent to " + quoted(name)
                    + ", whose URLs come from the IssuerLookup bean.");
        }
        Set<String> tenants = issuer.tenantsOf(name);
        String tenant = hasTenants(issuer.iss()) && tenants.size() == 1
                ? tenants.iterator().next()
                : null;
        return new TokenServer(issuer.client(), own != null ? own : credentialsAt(issuer), issuer, null, tenant);
    }

    private ClientCredentials credentialsAt(Issuer issuer) {
        LoginClient login = issuer.login();
        Issuer.Introspection introspection = issuer.services().introspection();
        String clientId = properties.clientId();
        return Stream.concat(
                        Stream.ofNullable(login).map(LoginClient::credentials),
                        Stream.ofNullable(introspection).map(Issuer.Introspection::credentials))
                .filter(known -> clientId == null || clientId.equals(known.clientId()))
                .findFirst()
                .orElseThrow(() -> new TokenFailure("it has no credentials for " + quoted(issuer.iss())
                        + ". Set \"client-id\" with \"client-secret\" or \"private-key\"."));
    }

    private static boolean hasTenants(String name) {
        return name.contains(VerificationKey.ANY_TENANT);
    }

    private static boolean same(String one, String other) {
        return Urls.withoutFinalSlash(one).equals(Urls.withoutFinalSlash(other));
    }

    private static TokenFailure notTrusted(String name) {
        return new TokenFailure(quoted(name) + " is not one of the application's issuers.");
    }

    private static String quoted(String name) {
        return "\"" + Urls.withoutSecrets(name) + "\"";
    }
}
