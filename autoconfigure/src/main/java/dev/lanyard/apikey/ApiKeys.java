package dev.lanyard.apikey;

import dev.lanyard.AuthInfo;
import dev.lanyard.support.Hashes;
import dev.lanyard.support.InvalidSetting;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The configured API keys, held as hashes. */
public final class ApiKeys {

    public static final String ISS = "api-key";

    private static final int MIN_LENGTH = 16;

    private final List<byte[]> hashes = new ArrayList<>();
    private final List<AuthInfo> users = new ArrayList<>();

    public ApiKeys(List<ApiKeyProperties> keys) {
        for (ApiKeyProperties key : keys) {
            String setting = "lanyard.api-keys[" + users.size() + "]";
            byte[] hash = hash(key, setting);
            if (hashes.stream().anyMatch(other -> MessageDigest.isEqual(hash, other))) {
                throw new InvalidSetting(setting, "an earlier entry has the same key.", "Give each entry its own key.");
            }
            hashes.add(hash);
            users.add(AuthInfo.builder(ISS, InvalidSetting.require(key.name(), setting, "name"))
                    .roles(key.roles())
                    .build());
        }
    }

    private static byte[] hash(ApiKeyProperties key, String setting) {
        if (key.key() != null && key.sha256() == null) {
            if (key.key().length() < MIN_LENGTH) {
                throw new InvalidSetting(
                        setting, "the key has fewer than 16 characters.", "Make one with: openssl rand -hex 32");
            }
            return Hashes.sha256(key.key());
        }
        if (key.key() != null || key.sha256() == null || !key.sha256().matches("[0-9a-fA-F]{64}")) {
            throw new InvalidSetting(
                    setting,
                    "it needs either \"key\", or \"sha256\" with 64 hex digits.",
                    "Get the hash with: echo -n \"$KEY\" | sha256sum");
        }
        byte[] hash = HexFormat.of().parseHex(key.sha256());
        if (MessageDigest.isEqual(hash, Hashes.sha256(""))) {
            throw new InvalidSetting(setting, "\"sha256\" is the hash of an empty key.", "Hash the real key.");
        }
        return hash;
    }

    /** Compares with every key, so the time taken says nothing about any of them. */
    @Nullable
    public AuthInfo find(String token) {
        if (users.isEmpty()) {
            return null;
        }
        byte[] hash = Hashes.sha256(token);
        AuthInfo found = null;
        for (int i = 0; i < hashes.size(); i++) {
            if (MessageDigest.isEqual(hashes.get(i), hash)) {
                found = users.get(i);
            }
        }
        return found;
    }
}
