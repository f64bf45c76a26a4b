package dev.lanyard.outbound;

import static dev.lanyard.outbound.TokenProvider.fetches;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lanyard.AuthInfo;
import dev.lanyard.IssuerChanges;
import dev.lanyard.IssuerLookup;
import dev.lanyard.RunAsUser;
import dev.lanyard.ServiceTokenException;
import dev.lanyard.ServiceTokens;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.provider.ProviderContext;
import dev.lanyard.provider.ProviderHttp;
import dev.lanyard.settings.IssuerCatalog;
import dev.lanyard.settings.Settings;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.Telemetry;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.mock.env.MockEnvironment;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.web.service.registry.ImportHttpServices;

class ServiceClientSettingsTests {
    private final TestClock clock = new TestClock();

    @AutoClose
    private final TestProvider idp = new TestProvider(clock);

    @AutoClose
    private ProviderHttp http;

    @BeforeEach
    void issueTokens() {
        TokenProvider.reset(idp);
    }

    /** Space-separated; a name without "lanyard." is a field of the client "api". */
    private Settings settings(String pairs) {
        MockEnvironment environment = new MockEnvironment().withProperty("lanyard.issuers[0].iss", idp.iss);
        for (String pair : pairs.replace("IDP", idp.iss).split(" ")) {
            String[] sides = pair.split("=", 2);
            environment.setProperty(
                    sides[0].startsWith("lanyard.") ? sides[0] : "lanyard.clients.api." + sides[0], sides[1]);
        }
        return new Settings(environment);
    }

    private ProviderContext providers(Settings settings) {
        if (http == null) {
            http = new ProviderHttp(settings.properties().provider(), null);
        }
        return new ProviderContext(settings.properties().provider(), http, Telemetry.NONE, clock);
    }

    private TrustedIssuers issuers(Settings settings) {
        return new IssuerCatalog(settings, providers(settings), List.of()).primary();
    }

    private ServiceTokens tokens(Settings settings, TrustedIssuers issuers) {
        return new ServiceClients(
                settings.properties().clients(),
                groups -> List.of(),
                issuers,
                IssuerCatalog.context(settings.properties(), providers(settings)),
                SecurityContextHolder.getContextHolderStrategy());
    }

    private ServiceTokens tokens(String pairs) {
        Settings settings = settings(pairs);
        return tokens(settings, issuers(settings));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            scopes=a | it has no credentials for
            issuer=IDP/typo lanyard.login.client-id=web | is not one of the application's issuers
            client-id=other lanyard.login.client-id=web | it has no credentials for
            client-secret=hunter2 | "client-id" is missing
            client-id=a auth-method=basic | "client-secret" is missing
            client-id=a client-secret=hunter2 auth-method=private_key_jwt | "private-key" is missing
            client-id=a private-key=hunter2 | private-key
            client-id=a client-secret=hunter2 | "hosts" is missing
            client-id=a client-secret=hunter2 hosts=https://a.example/v1 | is not a host
            client-id=a client-secret=hunter2 grant=password | the wrong form
            client-id=a client-secret=hunter2 scope=a | "scope" is not a known field
            client-id=a client-secret=hunter2 scopes=é | is not a scope
            client-id=a client-secret=hunter2 parameters.grant_type=password | which Lanyard sets itself
            client-id=a client-secret=hunter2 grant=on-behalf-of | needs "scopes"
            client-id=a client-secret=hunter2 caller-issuers=x | has no use with client credentials
            client-id=a client-secret=hunter2 grant=token-exchange lanyard.oauth-urls=IDP/2 | have 2 OAuth issuers
            client-id=a client-secret=hunter2 issuer=IDP lanyard.issuers[0].url=IDP/jwks | has no token endpoint
            client-id=a client-secret=hunter2 lanyard.issuers[0].iss=IDP/{tenantid} lanyard.issuers[0].tenants=t | for one tenant
            client-id=a client-secret=hunter2 token-url=nowhere | is not an http(s) URL
            client-id=a client-secret=hunter2 token-url=IDP/token grant=token-exchange | whose tokens may be sent
            token-url=IDP/token lanyard.login.client-id=web | "client-id" is missing
            """)
    void aWrongSettingIsNamed(String pairs, String problem) {
        assertThatThrownBy(() -> tokens(pairs).interceptor("api"))
                .isInstanceOf(InvalidSetting.class)
                .hasMessageContainingAll("lanyard.clients.api", problem)
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void anUnknownClientIsNamedWithTheKnownOnes() {
        assertThatThrownBy(() -> tokens("client-id=a client-secret=s").token("apy"))
                .hasMessageContainingAll("\"apy\"", "[api]");
    }

    @Test
    void theIntrospectionClientServesWhereThereIsNoLogin() {
        tokens(
                        "scopes=a lanyard.issuers[0].introspection.client-id=api lanyard.issuers[0].introspection.client-secret=s")
                .token("api");
        assertThat(idp.last("/token").parameters())
                .containsEntry("client_id", "api")
                .containsEntry("client_secret", "s");
    }

    @Test
    void theSettingsDoNotPrintSecrets() {
        assertThat(settings("client-id=a client-secret=hunter2 private-key=hunter2 parameters.x=hunter2")
                        .properties()
                        .clients()
                        .toString())
                .contains("clientId=a")
                .doesNotContain("hunter2");
    }

    @Test
    void aReplacedIssuerGetsNewTokensAndARemovedOneNone() {
        Settings settings = settings("issuer=IDP client-id=a client-secret=s");
        TrustedIssuers issuers = new TrustedIssuers(List.of());
        issuers.replaceFile(issuers(settings).all(), List.of(), "file");
        ServiceTokens tokens = tokens(settings, issuers);
        String first = tokens.token("api");
        assertThat(tokens.token("api")).isEqualTo(first);

        issuers.replaceFile(issuers(settings).all(), List.of(), "file");
        assertThat(tokens.token("api")).isNotEqualTo(first);

        issuers.replaceFile(List.of(), List.of(), "file");
        idp.calls.clear();
        assertThatThrownBy(() -> tokens.token("api")).hasMessageContaining("is not one of the application's issuers");
        assertThat(idp.calls).isEmpty();
    }

    @Test
    void aLookedUpIssuerExchangesWithItsOwnClientAndNeverSeesAnotherSecret() {
        try (TestProvider tenant = new TestProvider(clock)) {
            TokenProvider.reset(tenant);
            AtomicReference<String> secret = new AtomicReference<>("first");
            // It answers for every name, also for that of our own provider.
            IssuerLookup lookup = iss -> Map.of(
                    "iss",
                    iss,
                    "type",
                    "oauth",
                    "url",
                    tenant.url,
                    "audiences",
                    "api",
                    "login",
                    Map.of("clientId", "at-tenant", "clientSecret", requireNonNull(secret.get())));
            try (TestApp app = job().bean("lookup", lookup)
                    .properties(
                            "lanyard.clients.user.grant",
                            "token-exchange",
                            "lanyard.clients.own.issuer",
                            idp.iss,
                            "lanyard.clients.own.client-id",
                            "a",
                            "lanyard.clients.own.client-secret",
                            "s",
                            "lanyard.clients.named.issuer",
                            "a-name",
                            "lanyard.clients.named.client-id",
                            "a",
                            "lanyard.clients.named.client-secret",
                            "s")
                    .start()) {
                ServiceTokens tokens = app.bean(ServiceTokens.class);
                AuthInfo user =
                        AuthInfo.builder(tenant.iss, "ada").token("opaque").build();
                Supplier<String> exchange = () -> app.bean(RunAsUser.class).call(user, () -> tokens.token("user"));
                String first = exchange.get();
                tokens.token("own");
                assertThatThrownBy(() -> tokens.token("named"))
                        .hasMessageContaining("its own credentials are not sent");

                secret.set("second");
                app.bean(IssuerChanges.class).changed(tenant.iss);
                assertThat(exchange.get()).isNotEqualTo(first);
                assertThat(fetches(tenant))
                        .extracting(call -> call.get("client_secret"))
                        .containsExactly("first", "second");

                secret.set(null);
                app.bean(IssuerChanges.class).changed(tenant.iss);
                assertThatThrownBy(exchange::get)
                        .isInstanceOf(ServiceTokenException.class)
                        .hasMessageContaining("could not be looked up");
            }
        }
    }

    private TestApp.Builder job() {
        return TestApp.on(clock).properties("spring.main.web-application-type", "none");
    }

    @Test
    void aJobNeedsNoServerAndNoTrustedIssuer() {
        try (TestApp app = job().env(
                        "LANYARD_CLIENTS_API_ISSUER",
                        idp.iss,
                        "LANYARD_CLIENTS_API_CLIENTID",
                        "job",
                        "LANYARD_CLIENTS_API_CLIENT_SECRET",
                        "s")
                .start()) {
            assertThat(app.bean(ServiceTokens.class).token("api")).startsWith("service-");
            assertThat(fetches(idp)).singleElement().matches(call -> "job".equals(call.get("client_id")));
        }
    }

    @Test
    void withoutAClientThereAreNoBeans() {
        try (TestApp app = job().start()) {
            assertThat(app.context.getBeanDefinitionNames())
                    .noneMatch(name -> name.matches("lanyard(Service|Redirect).*|.*httpclient.*"));
        }
    }

    @ParameterizedTest
    @CsvSource({"biling, there is no group \"biling\"", "other, belongs to the client"})
    void aWrongGroupStopsStartUp(String group, String problem) {
        TestApp.Builder builder = job().loginAt(idp)
                .with(Groups.class)
                .properties(
                        "logging.level.root",
                        "off",
                        "lanyard.clients.api.groups",
                        group,
                        "lanyard.clients.other.scopes",
                        "a");
        assertThatThrownBy(builder::start).rootCause().hasMessageContaining(problem);
    }

    @ImportHttpServices(group = "billing", types = ServiceCalls.Billing.class)
    static class Groups {}
}
