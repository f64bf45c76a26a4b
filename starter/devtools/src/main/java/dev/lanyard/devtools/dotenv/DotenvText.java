package dev.lanyard.devtools.dotenv;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;

/** Decodes a .env file. Bytes that its encoding cannot explain become U+FFFD, which matters only outside comments. */
final class DotenvText {

    private DotenvText() {}

    /** With \n for every line end, and without byte-order marks at the start of a line. */
    static String decode(byte[] bytes) {
        return new String(bytes, charsetOf(bytes))
                .replaceAll("\r*\n|\r", "\n")
                // Files that were joined have a mark for each part. DOS programs end a file with Ctrl-Z.
                .replaceAll("(?m)^(\uFEFF|\u00EF\u00BB\u00BF)+|\u001A\n?\\z", "");
    }

    private static Charset charsetOf(byte[] bytes) {
        String start = HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 4));
        // Without a mark, the zero bytes of the first character tell: a file starts with ASCII.
        if (start.matches("(fffe|..00)0000")) {
            return Charset.forName("UTF-32LE");
        } else if (start.matches("0000(feff|00..)")) {
            return Charset.forName("UTF-32BE");
        } else if (start.matches("(fffe|..00).*")) {
            return StandardCharsets.UTF_16LE;
        }
        return start.matches("(feff|00).*") ? StandardCharsets.UTF_16BE : UTF_8;
    }
}
