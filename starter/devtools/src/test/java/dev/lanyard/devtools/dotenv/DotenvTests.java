package dev.lanyard.devtools.dotenv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.lanyard.support.InvalidSetting;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DotenvTests {

    @TempDir
    private Path folder;

    private Map<String, String> read(byte[] bytes) throws IOException {
        return Dotenv.read(Files.write(folder.resolve(".env"), bytes));
    }

    static Stream<Arguments> lines() {
        return Stream.of(
                arguments("A=b", "b"),
                arguments("  export   A = b c  ", "b c"),
                arguments("set A=b", "b"),
                arguments("$env:A = \"b\";", "b"),
                arguments("A: b", "b"),
                arguments("A=b # why", "b"),
                arguments("A=b\t#why", "b"),
                arguments("A=b#c", "b#c"),
                arguments("A=\"b # c\" # why", "b # c"),
                arguments("A='b'#why", "b"),
                arguments("A=", ""),
                arguments("A= # why", ""),
                arguments("A=''", ""),
                arguments("A=b==", "b=="),
                arguments("A=it's", "it's"),
                arguments("A=\u00A0b\u200B", "b"),
                arguments("A=old\nA=new", "new"),
                arguments("A=b\nexport A", "b"),
                arguments("; one\n// two\nREM three\nA=b\n\u001A", "b"),
                arguments("A='x\\n${B} $(c) \"d\"'", "x\\n${B} $(c) \"d\""),
                arguments("A=\"x\\n\\\"y\\\" \\\\ \\$z \\d\"", "x\n\"y\" \\ $z \\d"),
                arguments("A=${B}x", "${B}x"),
                arguments("A=$2a$10$abc", "$2a$10$abc"),
                arguments("A=$2a$10$ABC.d", "$2a$10$ABC.d"),
                arguments("A=C:\\new\\", "C:\\new\\"),
                arguments("A=\"C:\\\\new\"", "C:\\new"),
                arguments("A={\"iss\": \"x\"}", "{\"iss\": \"x\"}"),
                arguments("A=\"-----BEGIN\r\nMII+/a==\r\n-----END\"", "-----BEGIN\nMII+/a==\n-----END"),
                arguments("A='" + "x".repeat(100_000) + "'", "x".repeat(100_000)),
                arguments("A=\"" + "\\n".repeat(50_000) + "\"", "\n".repeat(50_000)));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("lines")
    void readsALineAsItsWriterMeantIt(String text, String value) throws IOException {
        assertThat(read(text.getBytes(UTF_8))).isEqualTo(Map.of("A", value));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void readsEveryUnicodeEncodingAndLineEnd(String encoding) throws IOException {
        for (String mark : List.of("", "\uFEFF")) {
            for (String end : List.of("\n", "\r\n", "\r", "\r\r\n")) {
                assertThat(read((mark + "A=grüß 🔑" + end + mark + "B='x" + end + "y'" + end)
                                .getBytes(Charset.forName(encoding))))
                        .isEqualTo(Map.of("A", "grüß 🔑", "B", "x\ny"));
            }
        }
    }

    @Test
    void aCodePageMattersOnlyInAValue() throws IOException {
        assertThat(read("# für Jörg\nA=b # schön".getBytes(StandardCharsets.ISO_8859_1)))
                .isEqualTo(Map.of("A", "b"));
        assertThatThrownBy(() -> read("A=b\nB=schön".getBytes(StandardCharsets.ISO_8859_1)))
                .hasMessageContaining("line 2: the value of B has bytes that are not UTF-8");
    }

    static Stream<Arguments> doubts() {
        return Stream.of(
                arguments("hunter2", "not of the form"),
                arguments("JWT_SECRET hunter2", "not of the form"),
                arguments("[hunter2]", "not of the form"),
                arguments("JWT_SECRET=\"hunter2", "never closed"),
                arguments("JWT_SECRET='hunter2\nB_C=d\nE=f'", "stays open"),
                arguments("JWT_SECRET=\"{\"a\":\"hunter2\"}\"", "after its closing quote"),
                arguments("JWT_SECRET=$(cat hunter2)", "command"),
                arguments("JWT_SECRET=\"$(cat hunter2)\"", "command"),
                arguments("JWT_SECRET=`cat hunter2`", "command"),
                arguments("JWT_SECRET=$HUNTER2", "$NAME"),
                arguments("UI_URL=https://$HUNTER2/x", "$NAME"),
                arguments("UI_URL=\"$HUNTER2:8080\"", "$NAME"),
                arguments("UI_URL=${A:-hunter2}", "${NAME:-default}"),
                arguments("UI_URL=${A:?hunter2}", "${NAME:-default}"),
                arguments("OAUTH_COOKIE_SECRET=${HUNTER2}", "as it stands"),
                arguments("JWT_SECRET=hunter2 PORT=1", "another variable"),
                arguments("KEY_FILE=\".\\hunter2\\tls.pem\"", "Windows path"),
                arguments("JWT_SECRET=#hunter2", "starts with #"),
                arguments("JWT_SECRET=“hunter2”", "typographic"),
                arguments("JWT_SECRET=hunter2,\\\n b", "backslash"),
                arguments("JWT_SECRET=hunter2;UI_URL=x", "another variable"),
                arguments("KEY_FILE=\"C:\\hunter2\\new\"", "Windows path"),
                arguments("A\0=\0hunter2", "zero bytes"),
                arguments("hunter2=#x", "its value"));
    }

    @ParameterizedTest
    @MethodSource("doubts")
    void namesAnAmbiguousLineWithoutItsSecret(String line, String problem) {
        assertThatThrownBy(() -> read(("# first\nOK='two\nlines'\n" + line).getBytes(UTF_8)))
                .isInstanceOfSatisfying(InvalidSetting.class, stop -> {
                    assertThat(stop.getMessage())
                            .startsWith(folder.resolve(".env") + ", line 4: ")
                            .contains(problem);
                    assertThat(stop.getMessage() + stop.fix()).doesNotContainIgnoringCase("hunter2");
                });
    }
}
