package dev.lanyard.issuer;

import dev.lanyard.support.Deferred;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A fixed list of issuers, in which nothing that a request needs takes a search. */
final class IssuerIndex {
    private final List<Issuer> all;
    private final String setting;
    private final Map<String, Issuer> byName = new HashMap<>();
    // Only where that is none of its names: an iss with {tenantid}, and the URL of a login.
    private final Map<String, Issuer> byLabel = new HashMap<>();
    private final NavigableMap<String, Issuer> byPrefix = new TreeMap<>();
    private final Map<String, Issuer.Decryption> decryptions = new LinkedHashMap<>();
    private final Set<String> validators = new HashSet<>();
    private final Supplier<Map<String, Issuer>> byFingerprint;

    /** {@code setting} is where a conflict is to be mended. */
    IssuerIndex(List<Issuer> issuers, String setting) {
        this.all = List.copyOf(issuers);
        this.setting = setting;
        this.byFingerprint = Deferred.of(() -> all.stream()
                .collect(Collectors.toMap(Issuer::fingerprint, issuer -> issuer, (first, second) -> first)));
        for (Issuer issuer : all) {
            addNames(issuer);
            addPrefix(issuer);
            validators.addAll(issuer.rules().validators());
            Issuer.Decryption decryption = issuer.decryption();
            if (decryption != null) {
                decryptions.putIfAbsent(decryption.id(), decryption);
            }
        }
    }

    private void addNames(Issuer issuer) {
        for (String name : issuer.names()) {
            if (byName.put(name, issuer) != null) {
                throw twice(name, setting);
            }
        }
        // Two entries for one template would share their revocations, and a file's could not be told apart when it
        // changes.
        if (!issuer.names().contains(issuer.iss())
                && byLabel.putIfAbsent(issuer.iss(), issuer) != null
                && issuer.provenance().isRunTime()) {
            throw twice(issuer.iss(), setting);
        }
        String url = issuer.services().url();
        if (issuer.login() != null && url != null && !url.equals(issuer.iss())) {
            byLabel.putIfAbsent(url, issuer);
        }
    }

    static InvalidSetting twice(String name, String setting) {
        return new InvalidSetting(
                setting,
                "two issuers are named \"" + LogText.of(name) + "\".",
                "Keep one entry for each \"iss\" and alias.");
    }

    private void addPrefix(Issuer issuer) {
        Issuer.Introspection introspection = issuer.services().introspection();
        if (introspection == null) {
            return;
        }
        String prefix = introspection.prefix();
        Map.Entry<String, Issuer> longer = byPrefix.ceilingEntry(prefix);
        Issuer other = longer != null && longer.getKey().startsWith(prefix) ? longer.getValue() : introspecting(prefix);
        if (other != null) {
            throw new InvalidSetting(
                    setting,
                    "an opaque token could belong to \"" + other.iss() + "\" or to \"" + issuer.iss()
                            + "\", and must not be shown to the wrong one.",
                    "Give each an introspection.prefix that does not start the other's.");
        }
        byPrefix.put(prefix, issuer);
    }

    List<Issuer> all() {
        return all;
    }

    @Nullable
    Issuer byName(String iss) {
        Issuer exact = byName.get(iss);
        if (exact != null) {
            return exact;
        }
        // Only a candidate: discovery decides whether the issuer spells itself so.
        Issuer similar = byName.get(iss.endsWith("/") ? iss.substring(0, iss.length() - 1) : iss + "/");
        return similar != null && similar.type() == IssuerType.OAUTH ? similar : null;
    }

    /** Also by what a link or a setting may call it. */
    @Nullable
    Issuer byLabel(String name) {
        Issuer named = byName(name);
        return named != null ? named : byLabel.get(name);
    }

    @Nullable
    Issuer byFingerprint(String fingerprint) {
        return byFingerprint.get().get(fingerprint);
    }

    // No prefix starts another, so only the nearest one below can fit.
    @Nullable
    Issuer introspecting(String token) {
        Map.Entry<String, Issuer> nearest = byPrefix.floorEntry(token);
        return nearest != null && token.startsWith(nearest.getKey()) ? nearest.getValue() : null;
    }

    Collection<Issuer.Decryption> decryptions() {
        return decryptions.values();
    }

    boolean namesValidator(String bean) {
        return validators.contains(bean);
    }
}
