package dev.lanyard.manual;

import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.harness.Browser;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.TestServer;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds the application of "Call other services" from its page. */
class ServiceCallGuideTests {
    private final TestClock clock = new TestClock();

    @Test
    void eachServiceGetsItsOwnKindOfToken(@TempDir Path folder) throws Exception {
        try (TestProvider provider = new TestProvider(clock);
                TestServer stock = new TestServer();
                TestServer billing = new TestServer();
                ExampleProject project = new ExampleProject(
                        folder,
                        GuideTests.guide("call-other-services", provider)
                                .with("https://stock.example.com", stock.url)
                                .with("https://billing.example.com", billing.url))) {
            provider.routes.put(
                    "/token",
                    call -> call.answer(
                            provider.isClient.test(call) ? 200 : 401,
                            map(
                                    "access_token",
                                    call.get("subject_token") == null ? "own" : "for-" + call.get("audience"))));
            stock.routes.put("/paper", call -> call.answer(200, call.authorization()));
            billing.routes.put("/invoices", call -> call.answer(200, call.authorization()));
            String url = project.start(clock);
            String[] user = {"Authorization", "Bearer " + provider.token("aud", "notes")};

            assertThat(new Browser().get(url + "/api/paper", user).body()).isEqualTo("Bearer own");
            assertThat(new Browser().get(url + "/api/invoices", user).body()).isEqualTo("Bearer for-billing");
        }
    }
}
