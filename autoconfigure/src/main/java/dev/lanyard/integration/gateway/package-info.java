/** Internal. Deciding what of a cookie session goes through Spring Cloud Gateway. */
@NullMarked
package dev.lanyard.integration.gateway;

import org.jspecify.annotations.NullMarked;
