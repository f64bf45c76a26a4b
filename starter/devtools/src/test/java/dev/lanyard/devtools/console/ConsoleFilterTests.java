package dev.lanyard.devtools.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.error.Reason;
import dev.lanyard.error.Refusal;
import dev.lanyard.origin.Arrival;
import java.time.Clock;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.mock.web.MockFilterChain;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;

class ConsoleFilterTests {

    private final ConsoleFilter filter = new ConsoleFilter(
            Console.PATH,
            () -> new Console(
                    "app",
                    visit -> null,
                    List.of(new RefusalsPage(new RefusalLog(Clock.systemUTC()), new Times(Clock.systemUTC())))),
            Clock.systemUTC());

    private static MockHttpServletRequest request(String peer, String host) {
        MockHttpServletRequest request = new MockHttpServletRequest("GET", Console.PATH);
        request.setServletPath(Console.PATH);
        request.setRemoteAddr(peer);
        request.setLocalPort(8080);
        Stream.ofNullable(host).forEach(name -> request.addHeader("Host", name));
        return request;
    }

    private int status(MockHttpServletRequest request) throws Exception {
        MockHttpServletResponse response = new MockHttpServletResponse();
        filter.doFilter(request, response, new MockFilterChain());
        assertThat(response.getContentAsString().isEmpty()).isEqualTo(response.getStatus() == 404);
        return response.getStatus();
    }

    @ParameterizedTest
    @CsvSource({
        "127.0.0.1,localhost:8080,200",
        "0:0:0:0:0:0:0:1,[::1]:8080,200",
        "[0:0:0:0:0:0:0:1],LOCALHOST:8080,200",
        "127.0.0.1,127.0.0.1:8080,200",
        "127.0.0.1,shop.localhost:8080,200",
        "192.0.2.7,localhost:8080,404",
        "2001:db8::1,localhost:8080,404",
        "127.0.0.1,rebound.example:8080,404",
        "127.0.0.1,localhost.example:8080,404",
        "127.0.0.1,127.0.0.1.example:8080,404",
        "127.0.0.1,0.0.0.0:8080,404",
        "127.0.0.1,localhost,404",
        "127.0.0.1,localhost:5173,404",
        "127.0.0.1,,404"
    })
    void answersOnlyALoopbackCallerWithALoopbackHost(String peer, String host, int status) throws Exception {
        assertThat(status(request(peer, host))).isEqualTo(status);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Forwarded",
                "X-Forwarded-For",
                "x-forwarded-host",
                "X-Forwarded-Proto",
                "X-Real-IP",
                "Via",
                "CF-Connecting-IP",
                "True-Client-IP",
                "X-Original-URL"
            })
    void doesNotAnswerThroughAProxy(String header) throws Exception {
        MockHttpServletRequest request = request("127.0.0.1", "localhost:8080");
        request.addHeader(header, "127.0.0.1");
        assertThat(status(request)).isEqualTo(404);
    }

    @Test
    void takesHttp10ForAProxy() throws Exception {
        MockHttpServletRequest request = request("127.0.0.1", "127.0.0.1:8080");
        request.setProtocol("HTTP/1.0");
        assertThat(status(request)).isEqualTo(404);
    }

    @Test
    void goesByThePeerFromBeforeTheServerBelievedAHeader() throws Exception {
        MockHttpServletRequest request = request("127.0.0.1", "localhost:8080");
        request.setAttribute(Arrival.class.getName(), new Arrival("192.0.2.7", "http", "localhost", 8080, List.of()));
        assertThat(status(request)).isEqualTo(404);
    }

    @Test
    void keepsOnlyTheLastRefusals() {
        RefusalLog refusals = new RefusalLog(Clock.systemUTC());
        IntStream.range(0, 60)
                .forEach(i -> refusals.refused(
                        "Refused", new Refusal(Reason.TOKEN_MISSING), new MockHttpServletRequest("GET", "/" + i)));
        refusals.refused("Refused", new Refusal(Reason.TOKEN_MISSING), new MockHttpServletRequest("GET", "/20"));
        assertThat(refusals.entries())
                .hasSize(RefusalLog.SIZE)
                .extracting(entry -> entry.event().path() + " x" + entry.times())
                .startsWith("/20 x2", "/59 x1")
                .endsWith("/10 x1");
    }
}
