package dev.lanyard.refusal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lanyard.error.Reason;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.request.IssuerBinding;
import dev.lanyard.request.TokenHeader;
import dev.lanyard.route.BuiltInRoute;
import dev.lanyard.support.Json;
import dev.lanyard.support.Urls;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;
import org.springframework.web.util.UriUtils;

/** The RFC 9728 documents, which tell clients where to get a token. Every path has one, so they reveal no route. */
final class ResourceMetadataController implements BuiltInRoute.Source {

    private final TrustedIssuers issuers;
    private final IssuerBinding binding;
    private final List<TokenHeader> headers;
    private final ResourceUrls urls;
    private final boolean dpop;

    ResourceMetadataController(
            TrustedIssuers issuers, IssuerBinding binding, List<TokenHeader> headers, ResourceUrls urls, boolean dpop) {
        this.binding = binding;
        this.issuers = issuers;
        this.headers = headers;
        this.urls = urls;

        this.dpop = dpop;
    }

    @Override
    public List<BuiltInRoute> routes() {
        return List.of(
                BuiltInRoute.get(urls.route(), this::serve), BuiltInRoute.get(urls.route() + "/**", this::serve));
    }

    private void serve(HttpServletRequest request, HttpServletResponse response) throws IOException {
        Map<String, Object> document = new LinkedHashMap<>();
        document.put("resource", urls.resourceOf(request));
        List<String> servers =
                binding.isOn() ? serversFor(request) : issuers.offer().servers();
        if (!servers.isEmpty()) {
            document.put("authorization_servers", servers);
        }
        boolean bearer = headers.stream().anyMatch(TokenHeader::isBearer);
        document.put("bearer_methods_supported", bearer ? List.of("header") : List.of());
        document.put("tls_client_certificate_bound_access_tokens", false);
        if (dpop) {
            document.put("dpop_signing_alg_values_supported", ChallengeWriter.DPOP_ALGORITHMS);
        }
        response.setContentType(MediaType.APPLICATION_JSON_VALUE);
        response.getOutputStream().write(Json.write(document).getBytes(UTF_8));
    }

    private List<String> serversFor(HttpServletRequest request) {
        String resource = urls.resourceOf(request);
        IssuerBinding.Choice choice = binding.prepare(new ResourceRequest(
                request, resource, resource.substring(urls.urls().base(request).length())));
        if (choice.refusal() == Reason.ISSUER_UNTRUSTED) {
            return List.of();
        }
        String iss = choice.require();
        if (iss == null) {
            return issuers.offer().servers();
        }
        Issuer issuer = issuers.named(iss);
        return issuer != null && issuer.type().isRemote() && Urls.isHttp(iss) ? List.of(iss) : List.of();
    }

    /** Shows a selector the path of the resource in place of its document's. */
    private static final class ResourceRequest extends HttpServletRequestWrapper {
        private final String url;
        private final String path;

        ResourceRequest(HttpServletRequest request, String url, String path) {
            super(request);
            this.url = url;
            this.path = path.isEmpty() ? "/" : path;
        }

        @Override
        public String getRequestURI() {
            return getContextPath() + path;
        }

        @Override
        public StringBuffer getRequestURL() {
            return new StringBuffer(url);
        }

        @Override
        public String getServletPath() {
            return getPathInfo() == null ? UriUtils.decode(path, UTF_8) : super.getServletPath();
        }

        @Override
        public @Nullable String getPathInfo() {
            return super.getPathInfo() == null
                    ? null
                    : UriUtils.decode(path, UTF_8)
                            .substring(super.getServletPath().length());
        }
    }
}
