package dev.lanyard.outbound;

import static dev.lanyard.harness.Values.map;
import static dev.lanyard.harness.Values.random;

import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.TestServer;
import java.util.List;
import java.util.Map;

/** Lets a {@link TestProvider} answer the grants for calls to other services. */
final class TokenProvider {
    static final long LIFETIME = 600;

    private TokenProvider() {}

    static void reset(TestProvider provider) {
        provider.reset();
        provider.lifetime = 3600;
        TestServer.Route logins = provider.routes.get("/token");
        provider.routes.put("/token", call -> {
            if (isLogin(call)) {
                logins.serve(call);
                return;
            }
            Map<String, Object> answer =
                    map("access_token", "service-" + random(), "token_type", "Bearer", "expires_in", LIFETIME);
            provider.edit.accept(answer);
            call.answer(answer.containsKey("error") ? 400 : 200, answer);
        });
    }

    static List<TestServer.Call> fetches(TestProvider provider) {
        return provider.calls.stream()
                .filter(call -> call.path().endsWith("/token") && !isLogin(call))
                .toList();
    }

    private static boolean isLogin(TestServer.Call call) {
        return call.get("code") != null || call.get("refresh_token") != null;
    }
}
