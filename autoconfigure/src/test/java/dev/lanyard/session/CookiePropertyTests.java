package dev.lanyard.session;

import static dev.lanyard.harness.Values.base64;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.cookie.CookieJar;
import dev.lanyard.cookie.CookieProperties;
import dev.lanyard.cookie.CookieSeal;
import dev.lanyard.cookie.RequestCookies;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.SharedCookies;
import dev.lanyard.origin.BaseUrls;
import dev.lanyard.origin.TrustedProxies;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.web.server.Cookie.SameSite;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;

class CookiePropertyTests {

    private static final String ALPHABET = "abcXYZ019-_.~+/=%; ,\"\\é€\t";

    private static CookieProperties properties(String name, String secret, String domain) {
        return new CookieProperties(name, secret, List.of(), null, domain, SameSite.LAX, null);
    }

    private static String text(Random random, int length) {
        // Mostly plain, as tokens are.
        int letters = random.nextInt(3) == 0 ? ALPHABET.length() : 12;
        return random.ints(length, 0, letters)
                .mapToObj(i -> ALPHABET.substring(i, i + 1))
                .collect(Collectors.joining());
    }

    private static MockHttpServletRequest request(Browser browser) {
        MockHttpServletRequest request = new MockHttpServletRequest();
        request.addHeader("Cookie", browser.cookieHeader());
        return request;
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void anyValueComesBackWholeAndLeavesNothingOfTheOneBefore(long seed) {
        Random random = new Random(seed);
        String name = "n".repeat(1 + random.nextInt(100));
        CookieJar jar = new CookieJar(
                properties(name, null, seed == 1 ? "example.com" : null),
                new BaseUrls("https://example.com", null, new TrustedProxies(List.of())),
                1 << 20);
        Browser browser = new Browser();
        browser.cookies.put("other_" + name, "theirs");
        for (int i = 0; i < 300; i++) {
            // Around the multiples of a cookie's size, where the mistakes would be.
            int length = random.nextBoolean()
                    ? 1 + random.nextInt(12_000)
                    : (1 + random.nextInt(3)) * (4096 - name.length() - 60) + random.nextInt(120) - 60;
            String value = i % 10 == 9 ? null : i % 10 == 8 ? "%split2" : text(random, length);
            MockHttpServletResponse response = new MockHttpServletResponse();
            List<String> lines = new ArrayList<>();
            jar.change(request(browser)).set(name, value).writeTo(new HttpServletResponseWrapper(response) {
                @Override
                public void addHeader(String header, String line) {
                    lines.add(line);
                }
            });
            lines.forEach(browser::keep);

            assertThat(lines)
                    .allMatch(line -> line.length() <= 4096 && line.matches("[^=]+=[!-~&&[^\",;\\\\]]*; Path=/.*"));
            assertThat(RequestCookies.of(request(browser)).get(name)).isEqualTo(value);
            assertThat(browser.cookies)
                    .hasSize(1
                            + (int) lines.stream()
                                    .filter(line -> !line.contains("Max-Age=0"))
                                    .count());
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void sealedValuesAreInTheSharedFormatAndNoChangedOneOpens(long seed) {
        Random random = new Random(seed);
        CookieSeal seal = CookieSeal.forTokens(List.of(SharedCookies.SECRET));
        CookieSeal other = CookieSeal.forPurpose("another", List.of(SharedCookies.SECRET));
        for (int i = 0; i < 300; i++) {
            String value = text(random, random.nextInt(500));
            String sealed = seal.seal(value);
            assertThat(SharedCookies.open(sealed)).isEqualTo(value);
            assertThat(seal.open(SharedCookies.seal(value))).isEqualTo(value);

            byte[] bytes = Base64.getUrlDecoder().decode(sealed);
            String cut = base64(Arrays.copyOf(bytes, random.nextInt(bytes.length)));
            bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(8));
            assertThat(Stream.of(seal.open(base64(bytes)), seal.open(cut), seal.open(value), other.open(sealed)))
                    .containsOnlyNulls();
        }
    }
}
