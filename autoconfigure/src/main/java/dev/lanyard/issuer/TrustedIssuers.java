package dev.lanyard.issuer;

import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import dev.lanyard.support.Urls;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A set of trusted issuers, by every name that they have. */
public final class TrustedIssuers {

    private final List<Issuer> all;
    private final Map<String, Issuer> byName = new HashMap<>();
    private final Map<String, Issuer> byPrefix = new LinkedHashMap<>();

    private final @Nullable Issuer unnamed;

    public TrustedIssuers(List<Issuer> all) {
        this.unnamed = all.stream().filter(Issuer::answersToAny).findFirst().orElse(null);
        this.all = List.copyOf(all);
        all.forEach(this::addNames);
        all.forEach(this::addPrefix);
        // Only a candidate: discovery decides whether the issuer spells itself so.
        for (Issuer issuer : all) {
            if (issuer.type() == IssuerType.OAUTH) {
                issuer.names()
                        .forEach(name -> byName.putIfAbsent(
                                name.endsWith("/") ? Urls.withoutFinalSlash(name) : name + "/", issuer));
            }
        }
    }

    private void addNames(Issuer issuer) {
        for (String name : issuer.names()) {
            if (byName.put(name, issuer) != null) {
                throw new InvalidSetting(
                        "JWT_TRUSTED_ISSUERS or lanyard.issuers",
                        "two issuers are named \"" + LogText.of(name) + "\".",
                        "Keep one entry for each \"iss\" and alias.");
            }
        }
    }

    private void addPrefix(Issuer issuer) {
        Issuer.Introspection introspection = issuer.services().introspection();
        if (introspection == null) {
            return;
        }
        String prefix = introspection.prefix();
        byPrefix.forEach((taken, other) -> {
            if (taken.startsWith(prefix) || prefix.startsWith(taken)) {
                throw new InvalidSetting(
                        "JWT_TRUSTED_ISSUERS or lanyard.issuers",
                        "an opaque token could belong to \"" + other.iss() + "\" or to \"" + issuer.iss()
                                + "\", and must not be shown to the wrong one.",
                        "Give each an introspection.prefix that does not start the other's.");
            }
        });
        byPrefix.put(prefix, issuer);
    }

    public List<Issuer> all() {
        return all;
    }

    /** Those with a browser login, in the order of the settings. */
    public List<Issuer> withLogin() {
        return all.stream().filter(issuer -> issuer.login() != null).toList();
    }

    /** The only issuer that can be meant; {@link Issuer#answersTo} has the last word. */
    public @Nullable Issuer candidate(@Nullable String iss) {
        return byName.getOrDefault(iss, unnamed);
    }

    /** As {@link #candidate}, but never the issuer that answers to any name. */
    public @Nullable Issuer named(String iss) {
        return byName.get(iss);
    }

    @Override
    public String toString() {
        return "one of " + all.stream().map(Issuer::iss).toList();
    }

    /** Every issuer of the application: the users', and those of each second credential. */
    public interface Catalog {

        List<Issuer> all();
    }

    /** The one issuer that may be asked about an opaque token. */
    public @Nullable Issuer introspecting(String token) {
        for (Map.Entry<String, Issuer> entry : byPrefix.entrySet()) {
            if (token.startsWith(entry.getKey())) {
                return entry.getValue();
            }
        }
        return null;
    }
}
