package dev.lanyard.sample;

import dev.lanyard.AuthInfo;
import dev.lanyard.StepUp;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Pages for the step-up test. Component scanning skips a class that is nested in a test. */
@RestController
@ConditionalOnProperty("step-up")
class StepUpPages {

    @StepUp(acr = "gold")
    @GetMapping("/gold")
    String gold(AuthInfo user) {
        return "Level " + user.claims().get("acr");
    }

    // Keycloak ignores a name that it has no level for.
    @StepUp(acr = "platinum")
    @GetMapping("/unknown-level")
    String unknown() {
        return "Unreachable";
    }

    @StepUp(maxAge = "0s")
    @GetMapping("/fresh")
    String fresh() {
        return "Freshly logged in";
    }
}
