package dev.lanyard.issuer;

import dev.lanyard.provider.InternalUrls;
import dev.lanyard.provider.ProviderContext;
import dev.lanyard.support.Urls;
import java.time.Clock;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The settings and services that all issuers share.
 *
 * @param audiences added to every issuer's own
 * @param clientIds added to every issuer's own
 * @param login the client for oauth issuers that name none
 * @param unifiedAuthUrl the base of Unified Auth, where it is set apart from the issuer
 */
public record IssuerContext(
        ProviderContext providers,
        InternalUrls internalUrls,
        List<String> audiences,
        List<String> clientIds,
        LoginClient.Shared login,
        @Nullable String unifiedAuthUrl,
        @Nullable AudienceLimit audienceLimit) {

    public Clock clock() {
        return providers.clock();
    }

    /** For issuers that must not get the shared client. */
    public IssuerContext withoutLogin() {
        return new IssuerContext(
                providers,
                internalUrls,
                audiences,
                clientIds,
                new LoginClient.Shared(null, null, login.scopes()),
                unifiedAuthUrl,
                audienceLimit);
    }

    public IssuerContext limitedBy(@Nullable AudienceLimit limit) {
        return new IssuerContext(providers, internalUrls, audiences, clientIds, login, unifiedAuthUrl, limit);
    }

    /** The audiences that Spring Boot's settings name for one issuer. They can only narrow that issuer's own. */
    public record AudienceLimit(String iss, List<String> audiences) {
        public boolean isFor(Set<String> names) {
            String bare = Urls.withoutFinalSlash(iss);
            return names.contains(bare) || names.contains(bare + "/");
        }

        /** No audience means any, so lists with nothing in common leave the issuer's own as they are. */
        Set<String> narrow(Set<String> own) {
            Set<String> common = new LinkedHashSet<>(audiences);
            if (!own.isEmpty()) {
                common.retainAll(own);
            }
            return common.isEmpty() ? own : Collections.unmodifiableSet(common);
        }
    }
}
