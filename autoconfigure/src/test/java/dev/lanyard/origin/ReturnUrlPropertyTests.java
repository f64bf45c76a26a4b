package dev.lanyard.origin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.error.Refusal;
import dev.lanyard.harness.NoCors;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.web.util.UriComponents;
import org.springframework.web.util.UriComponentsBuilder;

/** Whatever a return URL is made of, one that is accepted leads a browser to an allowed host. */
class ReturnUrlPropertyTests {

    private static final List<String> STARTS = List.of(
            "",
            "/",
            "//",
            "/\\",
            "\\/",
            "http://",
            "https://",
            "HTTPS://",
            "https:/",
            "https:",
            "javascript://",
            " https://");
    private static final List<String> PARTS = List.of(
            "localhost",
            "good.example",
            "evil.example",
            "/",
            "/",
            "\\",
            "@",
            ":",
            ":80",
            ".",
            "..",
            "?",
            "#",
            "%2f",
            "%00",
            "\t",
            "\n",
            " ",
            "\"",
            "<",
            "。",
            "／",
            "é",
            ";",
            "[::1]",
            "\u0085");

    private final AllowedOrigins origins = new AllowedOrigins(
            new OriginProperties(List.of(), List.of("good.example"), List.of(), List.of(), List.of(), false),
            new BaseUrls(null, null, new TrustedProxies(List.of())),
            List.of(),
            NoCors.INSTANCE);

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void anAcceptedUrlHasAnAllowedHostByTheBrowsersRules(long seed) {
        Random random = new Random(seed);
        int accepted = 0;
        for (int i = 0; i < 20_000; i++) {
            String requested = STARTS.get(random.nextInt(STARTS.size()))
                    + random.ints(1 + random.nextInt(5), 0, PARTS.size())
                            .mapToObj(PARTS::get)
                            .collect(Collectors.joining());
            String url;
            try {
                url = origins.returnUrl(requested, new MockHttpServletRequest());
            } catch (Refusal refusal) {
                continue;
            }
            accepted++;
            // Spring's implementation of the URL standard that browsers follow.
            UriComponents parsed = UriComponentsBuilder.fromUriString(url, UriComponentsBuilder.ParserType.WHAT_WG)
                    .build();
            assertThat(parsed.getHost()).as(requested).isIn("localhost", "good.example");
            assertThat(parsed.getScheme()).isIn("http", "https");
            assertThat(url).matches("[!-~&&[^\"'<>\\\\]]+");
            assertThat(origins.returnUrl(url, new MockHttpServletRequest())).isEqualTo(url);
        }
        assertThat(accepted).isGreaterThan(1000);
    }
}
