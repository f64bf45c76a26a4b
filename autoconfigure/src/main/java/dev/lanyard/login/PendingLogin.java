package dev.lanyard.login;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.lanyard.support.Hashes;
import dev.lanyard.support.Json;
import java.util.Base64;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A login under way, kept in a cookie. Its state, nonce and PKCE verifier are all hashes of the whole cookie, so a changed
 * cookie matches no callback.
 *
 * <p>Format 2 is format 1 with optional fields before the destination. A login without any is written in format 1, which
 * every release reads.
 *
 * @param startedAt epoch milliseconds
 * @param issuer the issuer's fingerprint
 * @param fields a JSON object in base64url; empty without any
 */
record PendingLogin(long startedAt, String issuer, String seed, String fields, String destination) {
    /** The field with the name of an issuer that has to be looked up. */
    static final String ISS = "iss";

    /** The field with the name by which the login was asked for, where that may stand for one of an issuer's tenants. */
    static final String TENANT = "tenant";

    private static final String HEAD = "~([0-9]{1,15})~([\\w-]{22})~([\\w-]{43})~";
    private static final Pattern FORMAT_1 = Pattern.compile("1" + HEAD + "()(.+)");
    private static final Pattern FORMAT_2 = Pattern.compile("2" + HEAD + "([\\w-]+)~(.+)");

    static String encode(Map<String, String> fields) {
        return fields.isEmpty() ? "" : Hashes.encode(Json.write(fields).getBytes(UTF_8));
    }

    static @Nullable PendingLogin parse(@Nullable String cookie) {
        String text = requireNonNullElse(cookie, "");
        Matcher parts = (text.startsWith("2") ? FORMAT_2 : FORMAT_1).matcher(text);
        // No base64url text has such a length.
        return parts.matches() && parts.group(4).length() % 4 != 1
                ? new PendingLogin(
                        Long.parseLong(parts.group(1)), parts.group(2), parts.group(3), parts.group(4), parts.group(5))
                : null;
    }

    String format() {
        String head = "~" + startedAt + "~" + issuer + "~" + seed + "~";
        return (fields.isEmpty() ? "1" + head : "2" + head + fields + "~") + destination;
    }

    /** Whoever holds the cookie can have written it, for a login of their own. */
    @Nullable
    String field(String name) {
        Map<String, Object> json = Json.parse(new String(Base64.getUrlDecoder().decode(fields), UTF_8));
        return json == null ? null : Json.text(json, name);
    }

    String state() {
        return derive("state");
    }

    String nonce() {
        return derive("nonce");
    }

    String verifier() {
        return derive("verifier");
    }

    String challenge() {
        return Hashes.encode(Hashes.sha256(verifier()));
    }

    private String derive(String purpose) {
        return Hashes.encode(Hashes.sha256(purpose + ":" + format()));
    }

    @Override
    public String toString() {
        return "PendingLogin[startedAt=" + startedAt + "]";
    }
}
