package dev.lanyard.revocation;

import dev.lanyard.Sessions;
import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.LoginClient;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.store.Revocation;
import dev.lanyard.store.RevocationList;
import dev.lanyard.store.SharedStore;
import dev.lanyard.support.Hashes;
import dev.lanyard.support.Json;
import dev.lanyard.support.LogText;
import dev.lanyard.token.IssueTime;
import dev.lanyard.token.SignedToken;
import dev.lanyard.token.VerifiedToken;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.Assert;

/**
 * Ends tokens, sessions and users. There are three kinds of entry: a session or token, a provider's {@code sid}, and a
 * user's cutoff. A user who has used up their share of the first two gets the third instead.
 */
public final class RevocationService implements Sessions {

    // Everything in the store expires, even the end of a token that never does.
    static final long FOR_GOOD = Duration.ofDays(3650).toMillis();

    private static final long BRIEFLY = Duration.ofHours(1).toMillis();

    private final TrustedIssuers issuers;
    private final SharedStore store;
    private final RevocationList list;
    private final RevocationChecks checks;
    private final RevocationQuota quota;
    private final long retention;
    private final long skew;
    private final Clock clock;

    public RevocationService(
            TrustedIssuers issuers, SharedStore store, RevocationProperties limits, Duration skew, Clock clock) {
        this.issuers = issuers;
        this.store = store;
        this.list = store.revocations();
        this.checks = new RevocationChecks(list, skew.toMillis());
        this.quota = new RevocationQuota(store, limits, clock);
        this.retention = limits.retention().toMillis();
        this.skew = skew.toMillis();
        this.clock = clock;
    }

    public RevocationChecks checks() {
        return checks;
    }

    @Override
    public void endToken(String token) {
        SignedToken jwt = SignedToken.open(token, issuers);
        Issuer issuer = jwt != null ? issuers.candidate(jwt.iss()) : issuers.introspecting(token);
        Assert.notNull(issuer, "The token belongs to no trusted issuer");
        // It may be the name of a cookie session, which outlives it.
        Revocation entry = entryFor(issuer, jwt == null ? token : jwt.value(), after(retention));
        if (jwt == null ? list.contains(entry.key()) : isEndedForGood(issuer, jwt, entry.key())) {
            return;
        }
        String subject = jwt == null ? "" : RevocationKeys.ofSubject(issuer, jwt.claims());
        // A forged token must neither count against the user that it names, nor choose how long it is kept.
        boolean genuine = jwt != null && isSignedBy(issuer, jwt);
        List<Revocation> entries = new ArrayList<>(List.of(new Revocation(
                entry.key(), reachOf(issuer, jwt, entry), genuine ? entry.expiresAt() : after(retention))));
        if (issuer.login() != null && !subject.isEmpty()) {
            // A session that cannot prove which token it had may be that one.
            entries.add(new Revocation(subject, SessionIdentity.UNPROVEN, after(retention)));
        }
        boolean stored = (jwt != null && genuine && !subject.isEmpty())
                ? record(issuer, subject, entries, jwt.claims().containsKey("iat"))
                : quota.takeForNobody(
                                issuer,
                                jwt == null ? "opaque tokens" : "tokens that cannot be verified",
                                entries.size())
                        && storeAll(entries);
        Assert.state(stored, "The revocation list is full");
    }

    /** A tenant's entry may become the cutoff of all its users, which ending the token again must not move up to now. */
    private long reachOf(Issuer issuer, @Nullable SignedToken jwt, Revocation entry) {
        if (jwt == null || !issuer.provenance().isRunTime()) {
            return entry.cutoff();
        }
        return Math.max(
                Math.min(entry.cutoff(), IssueTime.of(jwt.claims(), clock) + 999),
                list.cutoff(RevocationKeys.ofIssue(issuer, SignedToken.idOf(jwt.value()))));
    }

    /** An entry from when the token could not be verified lasts only for the retention. */
    private boolean isEndedForGood(Issuer issuer, SignedToken jwt, String key) {
        return list.contains(key)
                && !(list.expiry(key) < Math.min(lastUse(jwt.claims()), after(retention) + 1)
                        && isSignedBy(issuer, jwt));
    }

    @Override
    public void endAll(String iss, String username) {
        Issuer issuer = issuers.candidate(iss);
        Assert.notNull(issuer, () -> "\"" + LogText.of(iss) + "\" is not a trusted issuer");
        Set<String> tenants = issuer.tenantsOf(iss);
        for (String name : tenants.isEmpty()
                ? List.of(issuer.iss())
                : tenants.stream().map(issuer::issFor).toList()) {
            store.revoke(
                    cutoff(RevocationKeys.key(issuer, "username", name, username), clock.millis(), keepUntil(issuer)));
        }
    }

    /** Ends what began before a logout token was issued: its {@code sid}, else its subject's sessions. It works once. */
    public void applyLogoutToken(Issuer issuer, SignedToken token) {
        Revocation spent = entryFor(issuer, token.value(), 0);
        if (list.contains(spent.key())) {
            throw Refusal.invalid("It was used before.");
        }
        String subject = RevocationKeys.ofClaim(issuer, token.claims(), "sub");
        String sid = RevocationKeys.ofClaim(issuer, token.claims(), "sid");
        long issuedAt = onProviderClock(token.claims());
        Revocation ended = sid.isEmpty()
                ? subjectCutoff(issuer, subject, issuedAt, keepUntil(issuer))
                : cutoff(sid, issuedAt, keepUntil(issuer));
        Revocation once = new Revocation(spent.key(), issuedAt, spent.expiresAt());
        // In this order, so that no failure leaves the token spent and the session alive.
        if (!subject.isEmpty()) {
            record(issuer, subject, List.of(ended, once), true);
        } else if (!quota.takeForTenant(issuer, "entries", 2, retention)
                && !quota.takeForTenant(issuer, "users", 2, retention)) {
            // Its session may have been placed after the cutoff of a subject that this token does not name.
            endTenant(issuer, Math.max(issuedAt, Math.min(clock.millis(), issuedAt + skew)), keepUntil(issuer));
        } else if (quota.hasReserve()) {
            // Whoever floods us with these must neither fill the list nor stop other people's logouts.
            store.revoke(
                    quota.takeForNobody(issuer, "logout tokens without sub", 1)
                            ? ended
                            : cutoff(sid, issuedAt, after(BRIEFLY)));
            store.revoke(new Revocation(once.key(), issuedAt, Math.min(once.expiresAt(), after(BRIEFLY))));
        } else {
            throw Refusal.invalid("The revocation list is full.");
        }
    }

    /** Ends a token that is a login by itself, for the rest of its life. Returns false if it was ended before. */
    public boolean end(VerifiedToken token) {
        return !checks.covers(token)
                && record(
                        token.issuer(),
                        RevocationKeys.of(token).subject(),
                        List.of(entryFor(token.issuer(), token.value(), 0)),
                        token.issuedAt() > 0);
    }

    /**
     * Ends a cookie session. Returns false if it was ended before.
     *
     * @param recorded whether a sealed record proves the identity
     * @param issued its tokens with their expiries, until which they are refused
     */
    public boolean endSession(
            VerifiedToken token,
            SessionIdentity session,
            boolean recorded,
            @Nullable String refreshToken,
            Map<String, Long> issued) {
        Issuer issuer = token.issuer();
        // Anybody may have found an expired token, so by itself it ends nothing that began after it.
        long latest = recorded || token.expiresAt() > clock.millis() ? clock.millis() : token.issuedAt();
        long upTo = LongStream.of(
                        latest,
                        Math.min(token.issuedAt(), after(skew)),
                        session.subjectStartedAt(),
                        session.providerSessionStartedAt())
                .max()
                .orElseThrow();
        Map<String, Revocation> entries = new LinkedHashMap<>();
        BiConsumer<String, Long> add =
                (key, until) -> entries.merge(key, new Revocation(key, upTo, until), Revocation::merge);
        stillUsable(issuer, issued).forEach(add);
        String subject = RevocationKeys.of(token).subject();
        if (checks.covers(token, session)) {
            // Its access token may have outlived it. Never the user's cutoff: old cookies must not end newer sessions.
            if (recorded
                    && !entries.isEmpty()
                    && quota.takeForLogout(issuer, subject, entries.size(), lifetimeOf(entries.values()))) {
                entries.values().forEach(store::revoke);
            }
            return false;
        }
        String sid = ownSid(token, session, recorded);
        if (!sid.isEmpty()) {
            entries.put(sid, cutoff(sid, upTo, keepUntil(issuer)));
        }
        // Unlike the id, the refresh token also names a copy that has lost its record.
        if (refreshToken != null) {
            add.accept(RevocationKeys.key(issuer, "refresh", refreshToken), after(retention));
        }
        if (sid.isEmpty() || refreshToken == null) {
            add.accept(RevocationKeys.ofToken(issuer, session.id()), after(retention));
        }
        record(issuer, subject, List.copyOf(entries.values()), true);
        return true;
    }

    /** The keys of the tokens that somebody could still present, each with the time until which to keep it. */
    private Map<String, Long> stillUsable(Issuer issuer, Map<String, Long> issued) {
        Map<String, Long> usable = new LinkedHashMap<>();
        issued.forEach((value, expiresAt) -> {
            String key = keyOfIssued(issuer, value);
            if (key != null && !list.contains(key) && expiresAt > after(-skew)) {
                boolean unknown = expiresAt == Long.MAX_VALUE && SignedToken.parse(value) == null;
                usable.merge(key, Math.min(expiresAt, after(unknown ? retention : FOR_GOOD)) + skew, Math::max);
            }
        });
        return usable;
    }

    /** Null for a token that this application would not accept anyway. */
    private @Nullable String keyOfIssued(Issuer issuer, String token) {
        SignedToken jwt = SignedToken.parse(token);
        Issuer owner = jwt != null ? issuers.candidate(jwt.iss()) : issuers.introspecting(token);
        return owner != null && (jwt != null || owner.equals(issuer))
                ? entryFor(owner, token, 0).key()
                : null;
    }

    /** A sid covers other applications' tokens too, so only our own record or our own client's token may name it. */
    private static String ownSid(VerifiedToken token, SessionIdentity session, boolean recorded) {
        LoginClient login = token.issuer().login();
        if (recorded) {
            return session.providerSession();
        }
        return login != null && token.isIssuedTo(login.clientId())
                ? RevocationKeys.of(token).providerSession()
                : "";
    }

    /** Ends a single-use token, and returns whether this call was the first to. */
    public boolean spend(Issuer issuer, SignedToken token, Duration lifetime) {
        if (!quota.takeForSingleUse(
                issuer, RevocationKeys.ofClaim(issuer, token.claims(), "sub"), lifetime.toMillis())) {
            throw new Refusal(Reason.RATE_LIMITED).by(issuer);
        }
        return store.revoke(entryFor(issuer, token.value(), 0));
    }

    /** The identity of a session that begins now with this token. */
    public SessionIdentity startSession(VerifiedToken token) {
        RevocationKeys keys = RevocationKeys.of(token);
        long issuedAt = onProviderClock(token.user().claims());
        return new SessionIdentity(
                token.id(),
                token.id(),
                keys.providerSession(),
                Math.max(clock.millis(), checks.userCutoff(token) + 1),
                Math.max(issuedAt, checks.subjectCutoff(token) + 1),
                Math.max(issuedAt, list.cutoff(keys.providerSession()) + 1));
    }

    /** Without a cookie secret, only the store can vouch that a live session's new token is not as old as it looks. */
    public void vouchFor(VerifiedToken token, boolean shared) {
        if ((checks.covers(token, checks.identityOf(token, true, shared)) || checks.mayCover(token))
                && quota.takeForSingleUse(
                        token.issuer(), RevocationKeys.of(token).subject(), retention)) {
            store.revoke(new Revocation(
                    RevocationKeys.ofIssue(token.issuer(), token.id()),
                    checks.latestCutoff(token) + 1,
                    keepUntil(token.issuer())));
        }
    }

    /** The time for a token that we sign now: after its user's cutoff, even within one millisecond. */
    public long signingTime(Issuer issuer, String username) {
        return Math.max(
                clock.millis(), list.cutoff(RevocationKeys.key(issuer, "username", issuer.iss(), username)) + 1);
    }

    /**
     * Stores a user's entries, or past their share one cutoff that covers them all. False if nothing was stored.
     *
     * @param dated false for a token without iat, where a cutoff would end every later one too
     */
    private boolean record(Issuer issuer, String subject, List<Revocation> all, boolean dated) {
        // An expired entry would not stop its own replay, which could then use up the user's share.
        List<Revocation> entries =
                all.stream().filter(entry -> entry.expiresAt() > clock.millis()).toList();
        if (entries.isEmpty()) {
            return false;
        }
        if (!dated) {
            return quota.takeForSingleUse(issuer, subject, quota.periodFor(lifetimeOf(entries))) && storeAll(entries);
        } else if (quota.takeForLogout(issuer, subject, entries.size(), lifetimeOf(entries))) {
            return storeAll(entries);
        }
        Revocation widest = entries.stream().reduce(Revocation::merge).orElseThrow();
        long until = Math.max(widest.expiresAt(), after(retention));
        // A user who has a cutoff adds no entry, and so cannot use up their issuer's share.
        if (list.contains(subject) || quota.takeForTenant(issuer, "users", 1, until - clock.millis())) {
            store.revoke(subjectCutoff(issuer, subject, widest.cutoff(), until));
        } else {
            // The subject's own entry already lies after the tenant's cutoff, so by that one replays would push it on.
            long upTo = entries.stream()
                    .filter(entry -> !entry.key().equals(subject))
                    .mapToLong(Revocation::cutoff)
                    .max()
                    .orElse(widest.cutoff());
            endTenant(issuer, upTo, until);
        }
        return true;
    }

    private void endTenant(Issuer issuer, long upTo, long until) {
        String key = RevocationKeys.ofTenant(issuer);
        // Nothing stops a replay here, so there is a limit to how far replays can move it.
        store.revoke(new Revocation(key, Math.min(cutoff(key, upTo, until).cutoff(), upTo + skew), until));
    }

    private boolean storeAll(List<Revocation> entries) {
        entries.forEach(store::revoke);
        return true;
    }

    private long lifetimeOf(Collection<Revocation> entries) {
        return entries.stream().mapToLong(Revocation::expiresAt).max().orElseThrow() - clock.millis();
    }

    // Always later than the last one, so that it covers the logins that were placed just after that.
    private Revocation cutoff(String key, long time, long until) {
        return new Revocation(key, Math.max(time, list.cutoff(key) + 1), until);
    }

    // A login is also placed after its tenant's cutoff.
    private Revocation subjectCutoff(Issuer issuer, String subject, long time, long until) {
        return cutoff(subject, Math.max(time, checks.tenantCutoff(issuer) + 1), until);
    }

    private Revocation entryFor(Issuer issuer, String token, long atLeastUntil) {
        SignedToken jwt = SignedToken.parse(token);
        if (jwt == null) {
            return new Revocation(RevocationKeys.ofToken(issuer, Hashes.id(token)), clock.millis(), after(retention));
        }
        long upTo = Math.max(clock.millis(), Math.min(IssueTime.of(jwt.claims()), after(skew) + 1));
        return new Revocation(
                RevocationKeys.ofToken(issuer, SignedToken.idOf(token)),
                upTo,
                Math.max(atLeastUntil, lastUse(jwt.claims())));
    }

    private static boolean isSignedBy(Issuer issuer, SignedToken jwt) {
        try {
            return issuer.findSigner(jwt.header(), jwt.signedPart(), jwt.signature())
                            .key()
                    != null;
        } catch (ProviderFault fault) {
            return false;
        }
    }

    /** A token's {@code iat}, refined by our clock as far as that agrees on the second. */
    private long onProviderClock(Map<String, Object> claims) {
        long issuedAt = Json.millis(claims, "iat", 0);
        return Math.max(issuedAt, Math.min(clock.millis(), issuedAt + 999));
    }

    private long keepUntil(Issuer issuer) {
        return after(issuer.rules().requireExpiry() ? retention : FOR_GOOD);
    }

    private long lastUse(Map<String, Object> claims) {
        return Math.min(Json.millis(claims, "exp", after(FOR_GOOD)), after(FOR_GOOD)) + skew;
    }

    private long after(long millis) {
        return clock.millis() + millis;
    }
}
