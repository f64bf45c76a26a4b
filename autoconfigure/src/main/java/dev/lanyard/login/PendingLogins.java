package dev.lanyard.login;

import dev.lanyard.cookie.CookieJar;
import dev.lanyard.cookie.RequestCookies;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.Provenance;
import dev.lanyard.support.Hashes;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One cookie for each login under way, so that tabs do not disturb each other and the server keeps nothing. */
final class PendingLogins {

    private static final int ID_LENGTH = 8;
    private static final int MAX_BYTES = 4096;

    private final String prefix;
    private final Pattern ownName;
    private final CookieJar jar;
    private final LoginProperties properties;
    private final Clock clock;

    PendingLogins(String cookieName, CookieJar jar, LoginProperties properties, Clock clock) {
        this.prefix = cookieName + "_login_";
        this.ownName = Pattern.compile(Pattern.quote(prefix) + "[\\w-]{" + ID_LENGTH + "}");
        this.jar = jar;
        this.properties = properties;
        this.clock = clock;
    }

    /** {@code more} holds what the callback needs to know besides. */
    PendingLogin create(Issuer issuer, String destination, Map<String, String> more) {
        Map<String, String> fields = new LinkedHashMap<>(more);
        if (issuer.provenance().kind() == Provenance.Kind.LOOKUP) {
            fields.put(PendingLogin.ISS, issuer.iss());
        }
        return new PendingLogin(
                clock.millis(), issuer.fingerprint(), Hashes.random(), PendingLogin.encode(fields), destination);
    }

    /** Stores a login, and drops the oldest beyond the caps on number and bytes. */
    void store(PendingLogin login, HttpServletRequest request, HttpServletResponse response) {
        RequestCookies cookies = RequestCookies.of(request);
        CookieJar.Change change =
                jar.changeForLogin(request, properties.timeout()).set(name(login.state()), login.format());
        // Browsers send cookies oldest first.
        List<String> names =
                cookies.names().stream().filter(ownName.asMatchPredicate()).toList();
        int count = 1;
        int bytes = 0;
        for (int i = names.size() - 1; i >= 0; i--) {
            String name = names.get(i);
            PendingLogin earlier = current(cookies.get(name));
            bytes += earlier == null ? 0 : name.length() + earlier.format().length();
            if (earlier == null || ++count > properties.maxPending() || bytes > MAX_BYTES) {
                change.remove(name);
            }
        }
        change.writeTo(response);
    }

    /** Finds the login that a callback's state belongs to, and removes its cookie. */
    @Nullable
    PendingLogin take(@Nullable String state, HttpServletRequest request, HttpServletResponse response) {
        PendingLogin login = state == null || state.length() < ID_LENGTH
                ? null
                : current(RequestCookies.of(request).get(name(state)));
        if (login == null || !Hashes.same(login.state(), state)) {
            return null;
        }
        jar.changeForLogin(request, properties.timeout())
                .remove(name(login.state()))
                .writeTo(response);
        return login;
    }

    private @Nullable PendingLogin current(@Nullable String cookie) {
        PendingLogin login = PendingLogin.parse(cookie);
        return login != null
                        && clock.millis() - login.startedAt()
                                < properties.timeout().toMillis()
                ? login
                : null;
    }

    private String name(String state) {
        return prefix + state.substring(0, ID_LENGTH);
    }
}
