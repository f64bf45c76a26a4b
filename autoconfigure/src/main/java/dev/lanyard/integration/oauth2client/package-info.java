/** Internal. Showing a cookie session to Spring Security as an authorized client. */
@NullMarked
package dev.lanyard.integration.oauth2client;

import org.jspecify.annotations.NullMarked;
