package dev.lanyard.devtools.provider;

import java.time.Duration;
import java.util.Map;

/**
 * The provider's settings, which each restart of the application replaces.
 *
 * @param users each user's claims, by username
 */
record Realm(String application, Map<String, Map<String, Object>> users, Duration tokenLifetime) {}
