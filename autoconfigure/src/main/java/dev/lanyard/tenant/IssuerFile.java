package dev.lanyard.tenant;

import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.IssuerContext;
import dev.lanyard.issuer.IssuerProperties;
import dev.lanyard.issuer.Provenance;
import dev.lanyard.issuer.TrustedIssuers;
import dev.lanyard.settings.IssuerCatalog;
import dev.lanyard.settings.IssuerJson;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import dev.lanyard.support.Urls;
import dev.lanyard.transport.BodyText;
import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpHeaders;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the trusted issuers in line with {@code lanyard.issuers-file}. A change counts as a whole, or not at all. */
public final class IssuerFile {
    private static final Logger log = LoggerFactory.getLogger(IssuerFile.class);
    private static final String PROPERTY = "lanyard.issuers-file";
    private static final int MAX_MEGABYTES = 32;
    private static final int MAX_BYTES = MAX_MEGABYTES << 20;
    // An encrypted token hides its issuer, so each key may have to be tried on it.
    private static final int MAX_DECRYPTION_KEYS = 8;

    private final Path path;
    private final String setting;
    private final TrustedIssuers issuers;
    private final IssuerContext context;
    private final ReentrantLock reading = new ReentrantLock();
    private Map<String, DescribedIssuer> current = Map.of();
    private byte @Nullable [] seen;

    /** Reads the file for the first time, and throws {@link InvalidSetting} if it cannot be used. */
    public IssuerFile(String location, TrustedIssuers issuers, IssuerContext context) {
        this.path = pathOf(location);
        this.setting = PROPERTY + " " + LogText.of(path);
        this.issuers = issuers;
        this.context = context;
        byte[] bytes = read();
        this.seen = bytes;
        apply(bytes);
    }

    private static Path pathOf(String location) {
        try {
            if (!location.startsWith("classpath:")) {
                return Path.of(location.replaceFirst("^file:(//(?=/))?", "")).toAbsolutePath();
            }
        } catch (InvalidPathException e) {
            log.debug("{} is no path: {}", PROPERTY, e.getReason());
        }
        throw new InvalidSetting(
                PROPERTY,
                "\"" + LogText.of(location) + "\" is not the path of a file.",
                "Write one such as /etc/app/issuers.json.");
    }

    /**
     * Looks at the content, since neither a file's time nor the system's events show every change: a ConfigMap swaps a
     * link above the file, and a copy may keep the old time.
     */
    void reload() {
        reading.lock();
        try {
            byte[] last = seen;
            // So that a file which was gone, and comes back as it was, ends the trouble.
            seen = null;
            byte[] bytes = read();
            seen = bytes;
            if (!Arrays.equals(bytes, last)) {
                apply(bytes);
                issuers.setTrouble(null);
            }
        } catch (InvalidSetting broken) {
            report(broken.getMessage() + " " + broken.fix());
        } catch (RuntimeException e) {
            // Its message may quote the file, which holds secrets.
            report(setting + ": reading it failed with " + e.getClass().getName() + ".");
        } finally {
            reading.unlock();
        }
    }

    private void report(String cause) {
        if (!cause.equals(issuers.trouble())) {
            issuers.setTrouble(cause);
            log.warn("Lanyard keeps the last good issuers, since it cannot use {}", LogText.escape(cause));
        }
    }

    private byte[] read() {
        if (!Files.isRegularFile(path)) {
            throw new InvalidSetting(setting, "there is no such file.", "Create it. For no issuers, write [] in it.");
        }
        try (InputStream in = Files.newInputStream(path)) {
            byte[] bytes = in.readNBytes(MAX_BYTES);
            if (in.read() >= 0) {
                throw new InvalidSetting(
                        setting,
                        "it is larger than " + MAX_MEGABYTES + " MB.",
                        "For so many issuers, use an IssuerLookup bean.");
            }
            return bytes;
        } catch (IOException e) {
            throw new InvalidSetting(
                    setting,
                    "it cannot be read (" + e.getClass().getSimpleName() + ").",
                    "Let the application's user read it.");
        }
    }

    private void apply(byte[] bytes) {
        Map<String, DescribedIssuer> next = new HashMap<>();
        List<Issuer> all = new ArrayList<>();
        List<Issuer> arrivals = new ArrayList<>();
        for (IssuerProperties properties : IssuerJson.parseFile(decode(bytes), setting)) {
            DescribedIssuer previous = properties.iss() == null ? null : current.get(properties.iss());
            DescribedIssuer entry = DescribedIssuer.of(
                    properties, previous, setting + "[" + all.size() + "]", context, Provenance.FILE);
            next.put(entry.issuer().iss(), entry);
            all.add(entry.issuer());
            if (previous == null || !previous.issuer().equals(entry.issuer())) {
                arrivals.add(entry.issuer());
            }
        }
        checkDecryptionKeys(all);
        issuers.replaceFile(all, arrivals, setting);
        List<String> removed = current.keySet().stream()
                .filter(iss -> !next.containsKey(iss))
                .map(Urls::withoutSecrets)
                .toList();
        current = next;
        log.info(
                "Read {} issuers from {}: {} new or changed, {} removed{}",
                all.size(),
                LogText.of(path),
                arrivals.size(),
                removed.size(),
                removed.isEmpty() ? "" : " " + LogText.of(removed));
        IssuerCatalog.announce(arrivals);
    }

    private String decode(byte[] bytes) {
        String text;
        try {
            text = BodyText.of(bytes, HttpHeaders.of(Map.of(), (name, value) -> true), MAX_BYTES);
        } catch (IOException e) {
            throw new InvalidSetting(setting, "it cannot be unpacked.", "Save it as plain JSON.");
        }
        int unreadable = text.indexOf('\uFFFD');
        if (unreadable >= 0) {
            throw new InvalidSetting(
                    setting,
                    "line " + text.substring(0, unreadable + 1).lines().count() + " is not UTF-8.",
                    "Save it as UTF-8.");
        } else if (text.isEmpty()) {
            // As a file is for a moment while it is being written.
            throw new InvalidSetting(setting, "it is empty.", "For no issuers, write [] in it.");
        }
        return text;
    }

    private void checkDecryptionKeys(List<Issuer> all) {
        if (all.stream()
                        .map(Issuer::decryption)
                        .filter(Objects::nonNull)
                        .map(Issuer.Decryption::id)
                        .distinct()
                        .count()
                > MAX_DECRYPTION_KEYS) {
            throw new InvalidSetting(
                    setting,
                    "it has more than " + MAX_DECRYPTION_KEYS + " different values of \"decryptionKey\".",
                    "The key is your own, so let the issuers share one.");
        }
    }
}
