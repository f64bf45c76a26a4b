package dev.lanyard.issuer;

import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.Urls;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A set of trusted issuers: those of the settings, then those of the issuers file, then those that the application looks up. */
public final class TrustedIssuers {
    /** Most issuers that a log, a report or a set of meters names one by one. */
    public static final int MAX_SHOWN = 100;

    private static final int MAX_IN_A_MESSAGE = 10;

    private final IssuerIndex configured;
    private final @Nullable Issuer unnamed;
    private final List<Consumer<Issuer>> checks = new CopyOnWriteArrayList<>();
    private final ReentrantLock changing = new ReentrantLock();
    private volatile IssuerIndex listed;
    private volatile Offer offer;
    private volatile @Nullable Lookup lookup;
    private volatile @Nullable String trouble;

    public TrustedIssuers(List<Issuer> all) {
        this.configured = new IssuerIndex(all, "JWT_TRUSTED_ISSUERS or lanyard.issuers");
        this.unnamed = all.stream().filter(Issuer::answersToAny).findFirst().orElse(null);
        this.listed = configured;
        this.offer = Offer.of(configured.all());
    }

    /** Those of the settings and of the issuers file, as they are now. */
    public List<Issuer> all() {
        return listed.all();
    }

    /** Those of the settings, which never change. */
    public List<Issuer> configured() {
        return configured.all();
    }

    /** The looked-up ones that are in memory. */
    public Stream<Issuer> lookedUp() {
        Lookup source = lookup;
        return source == null ? Stream.empty() : source.known();
    }

    /** Those of {@link #all()} with a browser login, in their order. */
    public List<Issuer> withLogin() {
        return all().stream().filter(issuer -> issuer.login() != null).toList();
    }

    /** The issuers that anybody may be told of. The others may name the application's customers. */
    public Offer offer() {
        return offer;
    }

    /** Whether there is an issuers file or a lookup. */
    public boolean canChange() {
        return lookup != null || !listed.equals(configured);
    }

    /**
     * The only issuer that can be meant; {@link Issuer#answersTo} has the last word. This and the next three methods
     * may ask the application's lookup, and throw a refusal if that fails.
     */
    public @Nullable Issuer candidate(@Nullable String iss) {
        Issuer issuer = iss == null ? null : orLookedUp(listed.byName(iss), iss);
        return issuer != null ? issuer : unnamed;
    }

    /** The issuer that a link or a setting means. */
    public @Nullable Issuer named(String name) {
        return orLookedUp(listed.byLabel(name), name);
    }

    /** The issuer that now stands in the place of this one: itself, a changed one, or none. */
    public @Nullable Issuer successorOf(Issuer issuer) {
        if (!issuer.provenance().isRunTime()) {
            return issuer;
        }
        Issuer next = named(issuer.iss());
        // Its name may have become an alias of another issuer, whose users are other people.
        return next != null && next.iss().equals(issuer.iss()) ? next : null;
    }

    /** Whether what was established under this issuer's terms still holds. */
    public boolean isCurrent(Issuer issuer) {
        return issuer.equals(successorOf(issuer));
    }

    private @Nullable Issuer orLookedUp(@Nullable Issuer found, String iss) {
        Lookup source = lookup;
        return found != null || source == null ? found : source.find(iss);
    }

    /** See {@link Lookup#prepare}. */
    public void prepare(String iss) {
        Lookup source = lookup;
        if (source != null && listed.byLabel(iss) == null) {
            source.prepare(iss);
        }
    }

    /** As {@link #named}, without asking the lookup. */
    public @Nullable Issuer listed(String name) {
        return listed.byLabel(name);
    }

    /** Among {@link #all()}. */
    public @Nullable Issuer withFingerprint(String fingerprint) {
        return listed.byFingerprint(fingerprint);
    }

    /** The one issuer that may be asked about an opaque token. */
    public @Nullable Issuer introspecting(String token) {
        return listed.introspecting(token);
    }

    /** The decryption keys of {@link #all()}, once however many issuers share them. */
    public Collection<Issuer.Decryption> decryptions() {
        return listed.decryptions();
    }

    /** Whether one of {@link #all()} names this bean in its {@code validators}. */
    public boolean namesValidator(String bean) {
        return listed.namesValidator(bean);
    }

    /** Adds a check, which throws {@link InvalidSetting}, for every issuer that arrives from now on. */
    public void checkArrivals(Consumer<Issuer> check) {
        changing.lock();
        try {
            checks.add(check);
        } finally {
            changing.unlock();
        }
    }

    /** Puts these in the place of the file's issuers, or throws {@link InvalidSetting} and changes nothing. */
    public void replaceFile(List<Issuer> issuers, List<Issuer> arrivals, String setting) {
        changing.lock();
        try {
            arrivals.forEach(issuer -> admit(issuer, configured, setting));
            listed = new IssuerIndex(
                    Stream.concat(configured().stream(), issuers.stream()).toList(), setting);
            // A file of one issuer is a setting that can change, and no list of customers.
            offer = Offer.of(issuers.size() == 1 && lookup == null ? all() : configured());
        } finally {
            changing.unlock();
        }
    }

    /** Throws {@link InvalidSetting} unless a looked-up issuer may stand beside the others. */
    public void admit(Issuer issuer, String setting) {
        admit(issuer, listed, setting);
    }

    private void admit(Issuer issuer, IssuerIndex earlier, String setting) {
        for (String name : issuer.names()) {
            if (earlier.byLabel(name) != null) {
                throw IssuerIndex.twice(name, setting);
            }
        }
        try {
            checks.forEach(check -> check.accept(issuer));
        } catch (InvalidSetting refused) {
            throw new InvalidSetting(setting, String.valueOf(refused.getMessage()), refused.fix());
        }
    }

    public void lookUpWith(Lookup source) {
        this.lookup = source;
    }

    /** Why the issuers file is not in force as it is now; null when all is well. */
    public @Nullable String trouble() {
        return trouble;
    }

    public void setTrouble(@Nullable String cause) {
        this.trouble = cause;
    }

    @Override
    public String toString() {
        List<Issuer> all = all();
        return "one of " + all.stream().limit(MAX_IN_A_MESSAGE).map(Issuer::iss).toList()
                + (all.size() > MAX_IN_A_MESSAGE ? " and " + (all.size() - MAX_IN_A_MESSAGE) + " more" : "")
                + (lookup == null ? "" : " or an issuer that the IssuerLookup bean knows");
    }

    /** Every issuer of the application: the users', and those of each second credential. */
    public interface Catalog {
        List<Issuer> all();

        /** The users'. */
        TrustedIssuers primary();
    }

    /** The issuers that the application supplies when it is asked. */
    public interface Lookup {
        @Nullable
        Issuer find(String iss);

        /** Asks about a name that the application has chosen, so that it need not queue among the names in tokens. */
        void prepare(String iss);

        Stream<Issuer> known();
    }

    /**
     * What anybody may be told.
     *
     * @param logins where a browser may log in
     * @param servers where a client may get a token; none if there are so many that they must be customers
     */
    public record Offer(List<Issuer> logins, List<String> servers) {
        static Offer of(List<Issuer> issuers) {
            List<String> servers = issuers.stream()
                    // An issuer with tenants is left out: the list would name the customers.
                    .filter(issuer -> issuer.type().isRemote()
                            && !issuer.iss().contains(IssuerNames.TENANT)
                            && Urls.isHttp(issuer.iss()))
                    .limit(MAX_SHOWN + 1)
                    .map(Issuer::iss)
                    .toList();
            return new Offer(
                    issuers.stream().filter(issuer -> issuer.login() != null).toList(),
                    servers.size() > MAX_SHOWN ? List.of() : servers);
        }
    }
}
