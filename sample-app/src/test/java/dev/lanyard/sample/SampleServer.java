package dev.lanyard.sample;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** The sample in development mode, which a test must ask for, on a free port unless the settings name one. */
final class SampleServer implements AutoCloseable {
    private final ConfigurableApplicationContext context;
    private volatile Duration skipped = Duration.ZERO;

    /** Each setting is NAME=value. */
    SampleServer(String... settings) {
        Map<String, String> all = new LinkedHashMap<>(Map.of(
                "lanyard.dev.force",
                "true",
                "logging.level.dev.lanyard.devtools.mode",
                "error",
                "server.port",
                "0",
                "server.shutdown",
                "immediate",
                "spring.main.banner-mode",
                "off",
                "logging.level.root",
                "warn",
                "lanyard.provider.timeout",
                "60s",
                "management.health.redis.enabled",
                "false"));
        Stream.of(settings).map(setting -> setting.split("=", 2)).forEach(pair -> all.put(pair[0], pair[1]));
        context = new SpringApplicationBuilder(SampleApplication.class)
                .initializers(app -> app.getBeanFactory().registerSingleton("lanyardClock", new SkippingClock()))
                .run(all.entrySet().stream().map(setting -> "--" + setting).toArray(String[]::new));
    }

    int port() {
        return context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
    }

    String url() {
        return "http://localhost:" + port();
    }

    Client client() {
        return new Client(url());
    }

    /** Sets how far Lanyard's clock is ahead. */
    void skip(Duration time) {
        skipped = time;
    }

    @Override
    public void close() {
        context.close();
    }

    private final class SkippingClock extends Clock {
        @Override
        public Instant instant() {
            return Instant.now().plus(skipped);
        }

        @Override
        public ZoneId getZone() {
            return ZoneOffset.UTC;
        }

        @Override
        public Clock withZone(ZoneId zone) {
            throw new UnsupportedOperationException();
        }
    }
}
