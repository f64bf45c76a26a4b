package dev.lanyard.servlet;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.http.HttpServletRequest;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.security.web.firewall.FirewalledRequest;
import org.springframework.security.web.firewall.StrictHttpFirewall;

/** Spring Security's firewall with its verdicts unchanged. It skips the searches that a plain URL or header cannot fail. */
public final class FastStrictFirewall extends StrictHttpFirewall {

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long EACH_BYTE = 0x0101010101010101L;
    private static final int SHORT_TEXT = 32;

    private final StrictHttpFirewall withoutBlocklists = new StrictHttpFirewall();

    public FastStrictFirewall() {
        for (StrictHttpFirewall firewall : List.of(this, withoutBlocklists)) {
            firewall.setAllowedHeaderNames(name -> isPrintableAscii(name) || ALLOWED_HEADER_NAMES.test(name));
            firewall.setAllowedHeaderValues(value -> isPrintableAscii(value) || ALLOWED_HEADER_VALUES.test(value));
        }
        // Whatever a later Spring Security might block in a plain path stays on these lists.
        withoutBlocklists.getEncodedUrlBlocklist().removeIf(blocked -> !isPlain(blocked));
        withoutBlocklists.getDecodedUrlBlocklist().removeIf(blocked -> !isPlain(blocked));
    }

    @Override
    public FirewalledRequest getFirewalledRequest(HttpServletRequest request) {
        return isPlain(request.getRequestURI())
                        && isPlain(request.getServletPath())
                        && isPlain(request.getPathInfo())
                        && isPlain(request.getContextPath())
                ? withoutBlocklists.getFirewalledRequest(request)
                : super.getFirewalledRequest(request);
    }

    /** Letters, digits, {@code -._} and single slashes. Every part of a plain path is plain too. */
    private static boolean isPlain(@Nullable String path) {
        for (int i = 0; path != null && i < path.length(); i++) {
            char c = path.charAt(i);
            boolean word = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '-' && c <= '9') || c == '_';
            if (!word || (c == '/' && i > 0 && path.charAt(i - 1) == '/')) {
                return false;
            }
        }
        return true;
    }

    private static boolean isPrintableAscii(String text) {
        if (text.length() >= SHORT_TEXT) {
            return isPrintableAscii(text.getBytes(UTF_8));
        }
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) < ' ' || text.charAt(i) > '~') {
                return false;
            }
        }
        return true;
    }

    /** Eight at a time: a byte's top bit is set if it is not ASCII, by the subtraction below a space, and by the addition at DEL. */
    private static boolean isPrintableAscii(byte[] bytes) {
        long bits = 0;
        for (int at = 0; at < bytes.length; at += Long.BYTES) {
            long eight = (long) LONGS.get(bytes, Math.min(at, bytes.length - Long.BYTES));
            bits |= eight | (eight - ' ' * EACH_BYTE) | (eight + EACH_BYTE);
        }
        return (bits & (EACH_BYTE << 7)) == 0;
    }
}
