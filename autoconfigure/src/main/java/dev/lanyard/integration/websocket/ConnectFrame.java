package dev.lanyard.integration.websocket;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import java.nio.ByteBuffer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.web.socket.BinaryMessage;
import org.springframework.web.socket.TextMessage;
import org.springframework.web.socket.WebSocketMessage;

/**
 * Collects a STOMP connection's first frame, and takes the token out of it. Spring's decoder is not used, so that all
 * else reaches Spring byte for byte, the start of a following frame included.
 */
final class ConnectFrame {
    private static final int MAX_BYTES = 64 * 1024;
    private static final Pattern COMMAND = Pattern.compile("[\r\n]*+(CONNECT|STOMP)\r?\n");
    private static final Pattern BEARER = Pattern.compile("(?i)\nauthorization: *+bearer(?![^ \r\n])([^\n]*+)");

    // One character for each byte.
    private final StringBuilder received = new StringBuilder();
    private boolean binary;

    /** Returns whether the frame is complete. */
    boolean append(WebSocketMessage<?> message) {
        int from = received.length();
        // A text has at least as many bytes as characters, which can be counted without a copy.
        int least = message instanceof TextMessage text ? text.getPayload().length() : message.getPayloadLength();
        if (least > MAX_BYTES - from || message.getPayloadLength() > MAX_BYTES - from) {
            throw Refusal.invalid("The CONNECT frame is too long.");
        }
        if (message instanceof TextMessage text) {
            received.append(ISO_8859_1.decode(ByteBuffer.wrap(text.asBytes())));
        } else if (message instanceof BinaryMessage bytes) {
            received.append(ISO_8859_1.decode(bytes.getPayload()));
            binary = true;
        }
        return received.indexOf("\0", from) >= 0;
    }

    /** Removes the bearer token from a complete frame. Null if it has none. */
    @Nullable
    String takeToken() {
        if (!COMMAND.matcher(received).lookingAt()) {
            throw new Refusal(Reason.TOKEN_MISSING, "The first frame must be CONNECT.");
        }
        Matcher header = BEARER.matcher(received).region(0, received.indexOf("\0"));
        if (!header.find()) {
            return null;
        }
        String token = header.group(1).strip();
        int start = header.start();
        int end = header.end();
        if (header.find()) {
            throw Refusal.invalid("The CONNECT frame has several.");
        } else if (token.isEmpty()) {
            throw Refusal.invalid("It is empty.");
        }
        received.delete(start, end);
        return token;
    }

    /** All that has been received, which is then forgotten. */
    WebSocketMessage<?> drain() {
        byte[] bytes = received.toString().getBytes(ISO_8859_1);
        received.setLength(0);
        received.trimToSize();
        return binary ? new BinaryMessage(bytes) : new TextMessage(bytes);
    }
}
