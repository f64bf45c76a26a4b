package dev.lanyard.session;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lanyard.cookie.CookieJar;
import dev.lanyard.cookie.CookieSeal;
import dev.lanyard.cookie.RequestCookies;
import dev.lanyard.grant.Grant;
import dev.lanyard.revocation.RevocationKeys;
import dev.lanyard.revocation.Version1Format;
import dev.lanyard.support.TokenKey;
import dev.lanyard.token.VerifiedToken;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The cookies of an OAuth session: their names and their encryption. {@link SessionReader} decides what they prove. */
public final class SessionCookies {

    private static final List<String> USUAL_SUFFIXES = List.of("", "_at", "_rt", "_s");
    private static final List<String> OPTIONAL_SUFFIXES = List.of("_u", SessionLifetime.COOKIE_SUFFIX);

    private static final String VERSION = "2.";
    private static final String USER_INFO_VERSION = "1.";
    private static final long CACHE_BYTES = 4L << 20;
    private static final int ENTRY_BYTES = 400;

    private final String name;
    private final CookieJar jar;
    private final CookieSeal tokenSeal;
    private final CookieSeal recordSeal;
    private final CookieSeal userInfoSeal;
    private final Version1Format version1;

    // So that a request decrypts nothing that an earlier one has.
    private final Cache<TokenKey, SessionRecord> records = cache();
    private final Cache<TokenKey, AccessToken> accessTokens = cache();
    private final Cache<TokenKey, String> userInfos = cache();

    /** The first secret seals, and all of them open. */
    SessionCookies(String name, List<String> secrets, CookieJar jar, Version1Format version1) {
        this.name = jar.checkName(name, "OAUTH_COOKIE_NAME (lanyard.cookie.name)");
        this.jar = jar;
        this.tokenSeal = CookieSeal.forTokens(secrets);
        this.recordSeal = CookieSeal.forPurpose("lanyard session record", secrets);
        this.userInfoSeal = CookieSeal.forPurpose("lanyard user info", secrets);
        this.version1 = version1;
    }

    private static <V> Cache<TokenKey, V> cache() {
        return Caffeine.newBuilder()
                .maximumWeight(CACHE_BYTES)
                .weigher((TokenKey cookie, V opened) -> 2 * cookie.text().length() + ENTRY_BYTES)
                .executor(Runnable::run)
                .build();
    }

    /** The names of all the cookies that a session of this name can have. */
    public static List<String> namesFor(String name) {
        return Stream.concat(USUAL_SUFFIXES.stream(), OPTIONAL_SUFFIXES.stream())
                .map(suffix -> name + suffix)
                .toList();
    }

    public String name() {
        return name;
    }

    boolean areSealed() {
        return tokenSeal.isOn();
    }

    @Nullable
    SessionRecord record(RequestCookies cookies, VerifiedToken token) {
        String cookie = requireNonNullElse(cookies.get(name + "_s"), "");
        if (cookie.startsWith(VERSION)) {
            return records.get(
                    new TokenKey(cookie),
                    key -> SessionRecord.parse(recordSeal.open(cookie.substring(VERSION.length()))));
        }
        Version1Format.Note note = version1.readNote(cookie, cookies.get(name + "_at"), token);
        if (note == null) {
            return null;
        }
        AccessToken access = accessToken(cookies);
        String refresh = refreshToken(cookies, token);
        boolean bound =
                refresh != null && version1.isSealedBeside(requireNonNull(cookies.get(name + "_rt")), refresh, token);
        return new SessionRecord(
                note.identity(),
                RevocationKeys.of(token).subject(),
                SessionRecord.hashOf(token),
                access == null ? "" : access.hash(),
                SessionRecord.hash(bound ? refresh : null),
                Session.Times.of(token),
                note.accessExpiresAt(),
                note.carriedUntil());
    }

    @Nullable
    AccessToken accessToken(RequestCookies cookies) {
        String cookie = cookies.get(name + "_at");
        return cookie == null
                ? null
                : accessTokens.get(new TokenKey(cookie), key -> {
                    String value = tokenSeal.open(cookie);
                    return value == null || version1.isRefreshCookie(cookie, value)
                            ? null
                            : new AccessToken(value, SessionRecord.hash(value), Grant.expiryOf(value));
                });
    }

    @Nullable
    String refreshToken(RequestCookies cookies, VerifiedToken token) {
        String cookie = requireNonNullElse(cookies.get(name + "_rt"), "");
        String value = tokenSeal.open(cookie);
        return value == null || value.isBlank() || version1.isAnotherUsers(cookie, value, token) ? null : value;
    }

    /** The user info that was sealed for this very token. */
    @Nullable
    String userInfo(RequestCookies cookies, String token) {
        String cookie = cookies.get(name + "_u");
        if (cookie == null || !cookie.startsWith(USER_INFO_VERSION) || !areSealed()) {
            return null;
        }
        String opened = userInfos.get(
                new TokenKey(cookie), key -> userInfoSeal.open(cookie.substring(USER_INFO_VERSION.length())));
        String hash = SessionRecord.hash(token);
        return opened != null && opened.startsWith(hash) ? opened.substring(hash.length()) : null;
    }

    /** A sealed record vouches for the tokens beside it, so the caller says whether they deserve one. */
    void write(
            Session session,
            @Nullable String refreshToken,
            boolean withRecord,
            HttpServletRequest request,
            HttpServletResponse response) {
        VerifiedToken token = session.token();
        String accessToken = session.accessToken().get();
        CookieJar.Change change = jar.change(request)
                .set(name, token.value())
                .set(name + "_at", accessToken == null ? null : tokenSeal.seal(accessToken))
                .set(name + "_rt", refreshToken == null ? null : tokenSeal.seal(refreshToken));
        String userInfo = session.userInfo();
        change.set(
                name + "_u",
                userInfo == null
                        ? null
                        : USER_INFO_VERSION + userInfoSeal.seal(SessionRecord.hash(token.value()) + userInfo));
        if (withRecord) {
            long carriedUntil = session.identityExpiresAt() == token.expiresAt() ? 0 : session.identityExpiresAt();
            SessionRecord record = new SessionRecord(
                    session.identity(),
                    RevocationKeys.of(token).subject(),
                    SessionRecord.hashOf(token),
                    SessionRecord.hash(accessToken),
                    SessionRecord.hash(refreshToken),
                    session.times(),
                    session.accessExpiresAt(),
                    carriedUntil);
            change.set(name + "_s", VERSION + recordSeal.seal(record.format()));
        }
        change.writeTo(response);
    }

    void clear(HttpServletRequest request, HttpServletResponse response) {
        CookieJar.Change change = jar.change(request);
        USUAL_SUFFIXES.forEach(suffix -> change.remove(name + suffix));
        OPTIONAL_SUFFIXES.forEach(suffix -> change.set(name + suffix, null));
        change.writeTo(response);
    }

    /** A decrypted access token, with the expiry that it shows if it is a JWT. */
    record AccessToken(String value, String hash, long expiresAt) {

        @Override
        public String toString() {
            return "AccessToken[expiresAt=" + expiresAt + "]";
        }
    }
}
