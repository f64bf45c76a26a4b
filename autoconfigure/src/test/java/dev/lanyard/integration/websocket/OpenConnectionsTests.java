package dev.lanyard.integration.websocket;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lanyard.harness.TestClock;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.web.socket.adapter.standard.StandardWebSocketSession;

/** The cap on waiting connections, which would take a thousand real sockets to reach. */
class OpenConnectionsTests {
    private static final TestClock CLOCK = new TestClock();

    @Test
    void theOldestWaitingConnectionMakesRoom() {
        List<Connection> waiting = new ArrayList<>();
        try (OpenConnections connections = new OpenConnections(CLOCK, false)) {
            for (int i = 0; i <= OpenConnections.MAX_STRANGERS; i++) {
                Connection connection = new Connection(null, false);
                connection.expectConnectBy(CLOCK.millis() + 1);
                connection.establishedAs(new StandardWebSocketSession(null, null, null, null));
                connections.watch(connection);
                waiting.add(connection);
            }
        }
        assertThat(waiting).filteredOn(Connection::hasEnded).containsExactly(waiting.get(0));
    }
}
