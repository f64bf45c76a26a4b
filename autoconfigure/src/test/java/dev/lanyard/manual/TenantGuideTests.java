package dev.lanyard.manual;

import static dev.lanyard.harness.Values.json;
import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.harness.Browser;
import dev.lanyard.harness.SharedCookies;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds the application of the guide to tenants, and does what the page tells its reader to do. */
class TenantGuideTests {
    private static final String KEY = "the-operators-key-for-this-test";

    private final TestClock clock = new TestClock();

    @AutoClose
    private final TestProvider acme = new TestProvider(clock);

    @AutoClose
    private final TestProvider globex = new TestProvider(clock);

    @Test
    void addTenantsAtRunTime(@TempDir Path folder) throws Exception {
        Page guide = Page.guide("add-tenants-at-run-time")
                .with("your-cookie-secret", SharedCookies.SECRET.replace(' ', '-'))
                .with("your-operator-key", KEY);
        try (ExampleProject project = new ExampleProject(folder, guide)) {
            String atAcme = project.start(clock);
            String atGlobex = atAcme.replace("127.0.0.1", "localhost");
            String[] ada = {"Authorization", "Bearer " + acme.token("aud", "notes-api")};
            new Browser().get(atAcme + "/me", ada).isProblem(401, "issuer_untrusted");

            add(atAcme + "/tenants/127.0.0.1", acme);
            add(atAcme + "/tenants/localhost", globex);
            new Browser().get(atAcme + "/me", ada).isUser("ada");
            new Browser().get(atGlobex + "/me", ada).isProblem(401, "issuer_untrusted");
            Browser browser = new Browser();
            assertThat(browser.visit(atGlobex + "/me").json()).containsEntry("tenant", globex.iss);

            new Browser()
                    .send("DELETE", atAcme + "/tenants/localhost", null, ada)
                    .isProblem(403, "access_denied");
            new Browser()
                    .send("DELETE", atAcme + "/tenants/localhost", null, "Authorization", "Bearer " + KEY)
                    .hasStatus(200);
            browser.get(atGlobex + "/me").isProblem(401, "issuer_untrusted");
        }
    }

    private static void add(String url, TestProvider provider) {
        String tenant = json(map(
                "iss", provider.iss, "clientId", TestProvider.CLIENT_ID, "clientSecret", TestProvider.CLIENT_SECRET));
        new Browser()
                .send("PUT", url, tenant, "Authorization", "Bearer " + KEY, "Content-Type", "application/json")
                .hasStatus(200);
    }
}
