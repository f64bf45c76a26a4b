package dev.lanyard.provider;

import dev.lanyard.support.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An issuer's endpoints and abilities: its discovery document, overlaid with what the settings say. */
public final class ProviderMetadata {

    /** The endpoints that Lanyard uses. */
    public enum Endpoint {
        KEYS("jwks_uri"),
        AUTHORIZATION("authorization_endpoint"),
        TOKEN("token_endpoint"),
        REVOCATION("revocation_endpoint"),
        USER_INFO("userinfo_endpoint"),
        END_SESSION("end_session_endpoint"),
        INTROSPECTION("introspection_endpoint"),
        PUSHED_AUTHORIZATION("pushed_authorization_request_endpoint");

        private final String member;

        Endpoint(String member) {
            this.member = member;
        }

        /** Its name in a discovery document. */
        public String member() {
            return member;
        }
    }

    private final Map<String, Object> document;
    private final Map<Endpoint, String> endpoints;

    public ProviderMetadata(Map<String, Object> document, Map<Endpoint, String> endpoints) {
        this.document = document;
        this.endpoints = Map.copyOf(endpoints);
    }

    /** The same with these endpoints in place of its own. */
    public ProviderMetadata with(Map<Endpoint, String> configured) {
        if (configured.isEmpty()) {
            return this;
        }
        Map<Endpoint, String> all = new HashMap<>(endpoints);
        all.putAll(configured);
        return new ProviderMetadata(document, all);
    }

    /** An endpoint in its public form. */
    public @Nullable String find(Endpoint endpoint) {
        return endpoints.get(endpoint);
    }

    public String require(Endpoint endpoint) {
        String url = endpoints.get(endpoint);
        if (url == null) {
            throw new ProviderFault("discovery names no usable " + endpoint.member);
        }
        return url;
    }

    /** A list member; empty when the document has none. */
    public List<String> list(String member) {
        return Json.texts(document.get(member));
    }

    public boolean isTrue(String member) {
        return document.get(member) instanceof Boolean value && value;
    }

    public @Nullable String issuer() {
        return Json.text(document, "issuer");
    }
}
