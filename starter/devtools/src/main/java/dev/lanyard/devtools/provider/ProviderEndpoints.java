package dev.lanyard.devtools.provider;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import dev.lanyard.devtools.web.Caller;
import dev.lanyard.devtools.web.Html;
import dev.lanyard.devtools.web.Pages;
import dev.lanyard.support.Hashes;
import dev.lanyard.support.Json;
import dev.lanyard.support.LogText;
import dev.lanyard.support.Urls;
import dev.lanyard.support.WebOrigin;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.core.OAuth2Error;
import org.springframework.security.oauth2.core.OAuth2ErrorCodes;
import org.springframework.util.StringUtils;

/** The provider's HTTP interface. It keeps no session, so every login offers the choice of a user. */
final class ProviderEndpoints implements HttpHandler {

    private static final Logger log = LoggerFactory.getLogger(ProviderEndpoints.class);
    private static final int MAX_FORM_BYTES = 64 * 1024;

    private final String issuer;
    private final Supplier<AuthorizationServer> server;
    private final Supplier<Realm> realm;
    private final String formToken = Hashes.random();

    ProviderEndpoints(String issuer, Supplier<AuthorizationServer> server, Supplier<Realm> realm) {
        this.issuer = issuer;
        this.server = server;
        this.realm = realm;
    }

    @Override
    public void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            // A browser holds the redirect after a form to form-action too, and that leads to the application.
            Pages.headers("http: https:").forEach(exchange.getResponseHeaders()::set);
            HttpHeaders headers = new HttpHeaders();
            exchange.getRequestHeaders().forEach(headers::addAll);
            Caller caller = new Caller(
                    exchange.getRemoteAddress().getAddress().getHostAddress(),
                    exchange.getProtocol(),
                    "http",
                    exchange.getLocalAddress().getPort(),
                    headers);
            try {
                String stranger = caller.whyNotLocal();
                if (stranger == null) {
                    route(exchange, caller);
                } else {
                    send(
                            exchange,
                            HttpStatus.FORBIDDEN,
                            "text/plain",
                            ("This request is not answered, since " + stranger + ".").getBytes(UTF_8));
                }
            } catch (OAuth2AuthenticationException e) {
                json(
                        exchange,
                        e.getError().getErrorCode().equals(OAuth2ErrorCodes.INVALID_CLIENT)
                                ? HttpStatus.UNAUTHORIZED
                                : HttpStatus.BAD_REQUEST,
                        describe(e));
            } catch (RuntimeException e) {
                log.error("The development provider failed", e);
                json(exchange, HttpStatus.INTERNAL_SERVER_ERROR, Map.of("error", OAuth2ErrorCodes.SERVER_ERROR));
            }
        }
    }

    private void route(HttpExchange exchange, Caller caller) throws IOException {
        String path = exchange.getRequestURI().getRawPath();
        switch (exchange.getRequestMethod() + " " + path) {
            case "GET /.well-known/openid-configuration" -> json(exchange, HttpStatus.OK, metadata());
            case "GET /jwks" -> json(exchange, HttpStatus.OK, server.get().publicKeys());
            case "GET /authorize", "POST /authorize" -> authorize(exchange, caller);
            case "POST /token" -> json(exchange, HttpStatus.OK, server.get().grant(form(exchange)));
            case "POST /revoke" -> {
                server.get().revoke(form(exchange));
                json(exchange, HttpStatus.OK, Map.of());
            }
            default -> {
                Pages.Asset asset = Pages.asset(path.substring(1));
                if (asset == null) {
                    refuse(
                            exchange,
                            HttpStatus.NOT_FOUND,
                            "This is the development provider. A login starts in your application.");
                } else {
                    send(exchange, HttpStatus.OK, asset.type(), asset.text().getBytes(UTF_8));
                }
            }
        }
    }

    private Map<String, Object> metadata() {
        Map<String, Object> metadata = new LinkedHashMap<>();
        metadata.put("issuer", issuer);
        metadata.put("authorization_endpoint", issuer + "/authorize");
        metadata.put("token_endpoint", issuer + "/token");
        metadata.put("revocation_endpoint", issuer + "/revoke");
        metadata.put("jwks_uri", issuer + "/jwks");
        metadata.put("scopes_supported", List.of("openid", "profile", "email"));
        metadata.put("response_types_supported", List.of("code"));
        metadata.put("grant_types_supported", List.of("authorization_code", "refresh_token"));
        metadata.put("subject_types_supported", List.of("public"));
        metadata.put("id_token_signing_alg_values_supported", List.of("RS256"));
        metadata.put("token_endpoint_auth_methods_supported", List.of("client_secret_post"));
        metadata.put("revocation_endpoint_auth_methods_supported", List.of("client_secret_post"));
        metadata.put("code_challenge_methods_supported", List.of("S256"));
        metadata.put("authorization_response_iss_parameter_supported", true);
        return metadata;
    }

    private void authorize(HttpExchange exchange, Caller caller) throws IOException {
        Map<String, String> request = parse(exchange.getRequestURI().getRawQuery());
        String redirectUri = request.getOrDefault("redirect_uri", "");
        WebOrigin application = WebOrigin.ofUrl(redirectUri);
        if (application == null || !Caller.isLoopback(application) || !redirectUri.matches("[!\"$-~]+")) {
            refuse(
                    exchange,
                    HttpStatus.BAD_REQUEST,
                    "The login would return to \"" + LogText.of(redirectUri)
                            + "\", which is not on this machine. Open the application as localhost, and leave PUBLIC_URL unset.");
        } else if (!AuthorizationServer.CLIENT_ID.equals(request.get("client_id"))
                || !"code".equals(request.get("response_type"))) {
            refuse(
                    exchange,
                    HttpStatus.BAD_REQUEST,
                    "This provider has one client, your application, and offers it the code flow.");
        } else if (exchange.getRequestMethod().equals("POST")) {
            Map<String, String> form = form(exchange);
            if (caller.isFromAnotherOrigin()
                    || !Hashes.same(formToken, form.get(Pages.FORM_TOKEN))
                    || !realm.get().users().containsKey(form.get("user"))) {
                refuse(
                        exchange,
                        HttpStatus.FORBIDDEN,
                        "This choice did not come from the current list of users. Start the login again.");
            } else {
                sendBack(exchange, request, redirectUri, form.get("user"));
            }
        } else if ("none".equals(request.get("prompt"))) {
            sendBack(exchange, request, redirectUri, null);
        } else {
            send(exchange, HttpStatus.OK, Pages.HTML, choice().bytes());
        }
    }

    private Html choice() {
        Realm current = realm.get();
        Stream<Html> users = current.users().entrySet().stream()
                .map(user -> Html.of(
                        """
                <button class="person" name="user" value="{}"><span class="avatar" aria-hidden="true">{}</span>\
                <span class="who"><b>{}</b><small>{}</small></span><span class="tags">{}</span></button>
                """,
                        user.getKey(),
                        Character.toString(Character.toUpperCase(user.getKey().codePointAt(0))),
                        user.getValue().get("name"),
                        user.getKey(),
                        Json.texts(user.getValue().get(DevUsers.ROLES)).stream().map(role -> Html.tag("plain", role))));
        return Pages.dialog("Log in to " + current.application(), "", Html.of("""
                <form method="post">{}{}</form>
                <p class="note">These users exist only on this machine. Set <code>lanyard.dev.users</code> to change them.</p>
                """, Pages.formToken(formToken), users));
    }

    private void sendBack(
            HttpExchange exchange, Map<String, String> request, String redirectUri, @Nullable String username)
            throws IOException {
        Map<String, @Nullable String> answer = new LinkedHashMap<>();
        try {
            answer.put("code", server.get().authorize(request, username));
        } catch (OAuth2AuthenticationException e) {
            answer.putAll(describe(e));
        }
        answer.put("state", request.get("state"));
        answer.put("iss", issuer);
        exchange.getResponseHeaders().set(HttpHeaders.LOCATION, Urls.withQuery(redirectUri, answer));
        exchange.sendResponseHeaders(HttpStatus.SEE_OTHER.value(), -1);
    }

    private static Map<String, String> describe(OAuth2AuthenticationException failure) {
        OAuth2Error error = failure.getError();
        return Map.of(
                "error",
                error.getErrorCode(),
                "error_description",
                requireNonNullElse(error.getDescription(), error.getErrorCode()));
    }

    private static Map<String, String> form(HttpExchange exchange) throws IOException {
        byte[] body = exchange.getRequestBody().readNBytes(MAX_FORM_BYTES + 1);
        if (body.length > MAX_FORM_BYTES) {
            throw malformed("The form is too large");
        }
        return parse(new String(body, UTF_8));
    }

    private static Map<String, String> parse(@Nullable String encoded) {
        Map<String, String> parameters = new HashMap<>();
        for (String pair : StringUtils.tokenizeToStringArray(encoded, "&")) {
            String[] sides = pair.split("=", 2);
            try {
                if (parameters.put(
                                URLDecoder.decode(sides[0], UTF_8),
                                sides.length == 1 ? "" : URLDecoder.decode(sides[1], UTF_8))
                        != null) {
                    throw malformed("A parameter is given twice");
                }
            } catch (IllegalArgumentException e) {
                throw malformed("A parameter is not percent-encoded");
            }
        }
        return parameters;
    }

    private static OAuth2AuthenticationException malformed(String description) {
        return new OAuth2AuthenticationException(new OAuth2Error(OAuth2ErrorCodes.INVALID_REQUEST, description, null));
    }

    private static void refuse(HttpExchange exchange, HttpStatus status, String why) throws IOException {
        send(
                exchange,
                status,
                Pages.HTML,
                Pages.dialog("No login here", "", Html.of("<p>{}</p>", why)).bytes());
    }

    private static void json(HttpExchange exchange, HttpStatus status, Map<String, ?> body) throws IOException {
        send(exchange, status, "application/json", Json.write(body).getBytes(UTF_8));
    }

    private static void send(HttpExchange exchange, HttpStatus status, String type, byte[] body) throws IOException {
        boolean head = exchange.getRequestMethod().equals("HEAD");
        exchange.getResponseHeaders().set(HttpHeaders.CONTENT_TYPE, type);
        exchange.sendResponseHeaders(status.value(), head ? -1 : body.length);
        if (!head) {
            exchange.getResponseBody().write(body);
        }
    }
}
