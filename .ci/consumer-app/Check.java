import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.math.BigInteger;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.interfaces.ECPublicKey;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Runs "java" with its arguments against a small OpenID provider on loopback, and uses the application over HTTP. With
 * --develop, it runs the project in the current folder as a developer would.
 */
public class Check {

    private final HttpClient http = HttpClient.newHttpClient();
    private final Map<String, String> cookies = new HashMap<>();
    private final HttpServer provider = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    private final String iss = "http://127.0.0.1:" + provider.getAddress().getPort();
    private final KeyPair key;
    private volatile String nonce;

    Check() throws Exception {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
        generator.initialize(256);
        key = generator.generateKeyPair();
        provider.createContext("/", this::serve);
    }

    public static void main(String[] arguments) throws Exception {
        Check check = new Check();
        if (List.of(arguments).equals(List.of("--develop"))) {
            check.develop();
        } else {
            check.run(arguments);
        }
    }

    private void develop() throws Exception {
        Files.writeString(Path.of(".env"), "export SERVER_PORT=0 # any\nSERVER_ADDRESS='127.0.0.1'\n");
        Path log = Path.of("develop.log");
        ProcessBuilder builder = new ProcessBuilder("mvn", "-B", "-ntp", "spring-boot:run");
        // A build server may itself run on a cloud platform, where development mode is off.
        builder.environment().put("SPRING_MAIN_CLOUDPLATFORM", "none");
        Process maven = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
        provider.start();
        try {
            String url = "http://127.0.0.1:" + awaitPort(maven, log);
            HttpResponse<String> choice = follow(get(url + "/dashboard", "Accept", "text/html"));
            expect(choice, 200, "alice");
            String form = "user=alice&form-token=" + choice.body().split("name=\"form-token\" value=\"")[1].split("\"")[0];
            HttpRequest click = HttpRequest.newBuilder(choice.uri())
                    .POST(HttpRequest.BodyPublishers.ofString(form))
                    .build();
            expect(follow(http.send(click, HttpResponse.BodyHandlers.ofString())), 200, "alice with eyJ");
            expect(get(url + "/.lanyard"), 200, "/dashboard");
            expect(get(url + "/.lanyard/session"), 200, "Expire the tokens");
        } catch (Exception | AssertionError e) {
            System.err.println(Files.readString(log));
            throw e;
        } finally {
            maven.descendants().forEach(ProcessHandle::destroy);
            maven.destroy();
            maven.waitFor();
            provider.stop(0);
        }
    }

    private HttpResponse<String> follow(HttpResponse<String> first) throws Exception {
        HttpResponse<String> page = first;
        for (int hop = 0; hop < 10 && destination(page) != null; hop++) {
            page = get(page.uri().resolve(destination(page)).toString(), "Accept", "text/html");
        }
        return page;
    }

    private void run(String[] arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of("java", "-XX:TieredStopAtLevel=1"));
        command.addAll(List.of(arguments));
        command.addAll(List.of("--server.address=127.0.0.1", "--server.port=0", "--lanyard.token.clock-skew=5s"));
        Path log = Files.createTempFile("consumer", ".log");
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
        builder.environment().put("OAUTH_URLS", iss);
        builder.environment().put("OAUTH_COOKIE_CLIENT_ID", "web");
        builder.environment().put("OAUTH_COOKIE_SECRET", "a cookie secret of more than 32 bytes");
        provider.start();
        Process app = builder.start();
        try {
            String url = "http://127.0.0.1:" + awaitPort(app, log);
            checkTokens(url);
            checkLogin(url);
        } catch (Exception | AssertionError e) {
            System.err.println(Files.readString(log));
            throw e;
        } finally {
            app.destroy();
            app.waitFor();
            provider.stop(0);
            Files.delete(log);
        }
    }

    private static String awaitPort(Process app, Path log) throws Exception {
        for (int i = 0; i < 1200 && app.isAlive(); i++) {
            Matcher started = Pattern.compile("started on port (\\d+) ").matcher(Files.readString(log));
            if (started.find()) {
                return started.group(1);
            }
            Thread.sleep(100);
        }
        throw new AssertionError("The application did not start");
    }

    private void checkTokens(String url) throws Exception {
        String[] ada = {"Authorization", "Bearer " + token("ada", 60)};
        expect(get(url + "/me"), 401, "token_missing");
        expect(get(url + "/me", ada), 200, "\"username\":\"ada\"");
        expect(get(url + "/me", "Authorization", "Bearer " + token("ada", -600)), 401, "token_expired");
        expect(get(url + "/hello"), 200, "nobody");
        expect(get(url + "/hello", ada), 200, "ada");
        expect(get(url + "/open", ada), 200, "nobody");
        expect(get(url + "/admin", ada), 200, "admitted");
        expect(get(url + "/admin", "Authorization", "Bearer " + token("bob", 60)), 403, "access_denied");
        expect(get(url + "/.well-known/oauth-protected-resource"), 200, iss);
    }

    private void checkLogin(String url) throws Exception {
        HttpResponse<String> page = follow(get(url + "/dashboard", "Accept", "text/html"));
        expect(get(url + "/.lanyard.css"), 200, "{");
        expect(page, 200, "ada with access-");
        // The login's tokens last two seconds.
        for (int i = 0; i < 100 && page.body().endsWith("authorization_code"); i++) {
            Thread.sleep(400);
            page = get(url + "/dashboard");
        }
        expect(page, 200, "ada with access-refresh_token");
    }

    /** Where a redirect or a forwarding page leads; null if nowhere. */
    private static String destination(HttpResponse<String> page) {
        Matcher refresh = Pattern.compile("content=\"0; url=([^\"]+)").matcher(page.body());
        return refresh.find() ? refresh.group(1) : page.headers().firstValue("Location").orElse(null);
    }

    private static void expect(HttpResponse<String> response, int status, String text) {
        if (response.statusCode() != status || !response.body().contains(text)) {
            throw new AssertionError("Expected " + status + " with " + text + ", got " + response + " " + response.body());
        }
    }

    private HttpResponse<String> get(String url, String... headers) throws Exception {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url)).timeout(Duration.ofSeconds(60));
        if (headers.length > 0) {
            request.headers(headers);
        }
        if (!cookies.isEmpty()) {
            request.header("Cookie", String.join("; ", cookies.values()));
        }
        HttpResponse<String> response = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
        for (String line : response.headers().allValues("Set-Cookie")) {
            cookies.compute(line.split("=")[0], (name, old) -> line.contains("Max-Age=0") ? null : line.split(";")[0]);
        }
        return response;
    }

    private void serve(HttpExchange call) throws IOException {
        String form = new String(call.getRequestBody().readAllBytes(), UTF_8);
        Map<String, String> given = parameters(form + "&" + call.getRequestURI().getRawQuery());
        ECPublicKey publicKey = (ECPublicKey) key.getPublic();
        int status = 200;
        String body = "{}";
        switch (call.getRequestURI().getPath()) {
            case "/.well-known/openid-configuration" -> body = """
                    {"issuer": "%1$s", "jwks_uri": "%1$s/jwks", "authorization_endpoint": "%1$s/authorize",
                     "token_endpoint": "%1$s/token"}""".formatted(iss);
            case "/jwks" -> body = """
                    {"keys": [{"kty": "EC", "crv": "P-256", "kid": "1", "x": "%s", "y": "%s"}]}"""
                    .formatted(coordinate(publicKey.getW().getAffineX()), coordinate(publicKey.getW().getAffineY()));
            case "/authorize" -> {
                nonce = given.get("nonce");
                status = 302;
                call.getResponseHeaders().add("Location", given.get("redirect_uri") + "?code=1&state=" + given.get("state"));
            }
            case "/token" -> {
                String grant = given.get("grant_type");
                int seconds = grant.equals("refresh_token") ? 600 : 2;
                body = """
                        {"token_type": "Bearer", "expires_in": %d, "id_token": "%s", "access_token": "access-%s",
                         "refresh_token": "after-%3$s"}""".formatted(seconds, token("ada", seconds), grant);
            }
            default -> status = 404;
        }
        call.getResponseHeaders().add("Content-Type", "application/json");
        call.sendResponseHeaders(status, body.length());
        call.getResponseBody().write(body.getBytes(UTF_8));
        call.close();
    }

    private String token(String user, int seconds) {
        long now = Instant.now().getEpochSecond();
        String claims = """
                {"iss": "%s", "sub": "%s", "aud": "web", "nonce": "%s", "iat": %d, "exp": %d}"""
                .formatted(iss, user, nonce, now, now + seconds);
        String signed = base64("{\"alg\": \"ES256\", \"kid\": \"1\"}".getBytes(UTF_8)) + "." + base64(claims.getBytes(UTF_8));
        try {
            Signature signer = Signature.getInstance("SHA256withECDSAinP1363Format");
            signer.initSign(key.getPrivate());
            signer.update(signed.getBytes(UTF_8));
            return signed + "." + base64(signer.sign());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Map<String, String> parameters(String form) {
        Map<String, String> parameters = new HashMap<>();
        for (String pair : form.split("&")) {
            String[] sides = pair.split("=", 2);
            parameters.put(sides[0], URLDecoder.decode(sides[sides.length - 1], UTF_8));
        }
        return parameters;
    }

    private static String coordinate(BigInteger value) {
        return base64(HexFormat.of().parseHex("%064x".formatted(value)));
    }

    private static String base64(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }
}
