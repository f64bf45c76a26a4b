/** Internal. Keeping track of the user of a WebSocket or STOMP connection. */
@NullMarked
package dev.lanyard.integration.websocket;

import org.jspecify.annotations.NullMarked;
