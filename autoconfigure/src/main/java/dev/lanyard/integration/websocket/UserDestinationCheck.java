package dev.lanyard.integration.websocket;

import dev.lanyard.checkup.Check;
import dev.lanyard.checkup.Finding;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.TrustedIssuers;
import java.util.List;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.messaging.simp.user.UserDestinationResolver;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationConverter;

/** Finds a STOMP broker that cannot tell the users of different issuers apart. */
record UserDestinationCheck(ListableBeanFactory beans) implements Check {

    @Override
    public List<Finding> run() {
        if (!has(UserDestinationResolver.class) || has(JwtAuthenticationConverter.class) || !namesCanClash()) {
            return List.of();
        }
        return List.of(new Finding(
                "stomp-users-share-names",
                "",
                "The STOMP broker's /user/ destinations",
                "Spring delivers to them by name, so users of the same name at different issuers get each other's messages.",
                "Add a JwtAuthenticationConverter bean that puts the issuer in the name."));
    }

    private boolean has(Class<?> type) {
        return beans.getBeanNamesForType(type, true, false).length > 0;
    }

    private boolean namesCanClash() {
        TrustedIssuers issuers = beans.getBean(TrustedIssuers.class);
        return issuers.canChange()
                || issuers.configured().size() > 1
                || issuers.configured().stream().anyMatch(UserDestinationCheck::hasAnIssForEachTenant);
    }

    private static boolean hasAnIssForEachTenant(Issuer issuer) {
        return !issuer.issFor("one").equals(issuer.issFor("another"));
    }
}
