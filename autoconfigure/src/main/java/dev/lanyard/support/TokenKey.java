package dev.lanyard.support;

import org.jspecify.annotations.Nullable;

/**
 * A token or a sealed cookie as the key of a cache. A hit needs every character to match, but only the end is hashed.
 * A sender can choose that end, so keys have an order, which keeps colliding ones quick to find.
 */
public record TokenKey(String text) implements Comparable<TokenKey> {

    private static final int HASHED = 24;

    @Override
    public int compareTo(TokenKey other) {
        return text.compareTo(other.text);
    }

    @Override
    public int hashCode() {
        int hash = 0;
        for (int i = Math.max(0, text.length() - HASHED); i < text.length(); i++) {
            hash = 31 * hash + text.charAt(i);
        }
        return hash;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof TokenKey key && text.equals(key.text);
    }

    @Override
    public String toString() {
        return "TokenKey";
    }
}
