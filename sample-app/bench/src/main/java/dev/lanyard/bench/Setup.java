package dev.lanyard.bench;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.util.StringUtils;

/** The ways in which the application is run: the jars that it goes without, and its settings. */
enum Setup {
    BARE("Corretto|lanyard-spring|security|nimbus|oidc|caffeine|bucket4j", 1),
    STOCK("Corretto|lanyard-spring|oauth2-client|oidc|caffeine|bucket4j", 1, "--bench.stock=true"),
    /** Lanyard turns method security on, which costs start-up time of its own. */
    STOCK_METHOD_SECURITY(
            "Corretto|lanyard-spring|oauth2-client|oidc|caffeine|bucket4j",
            1,
            "--bench.stock=true",
            "--bench.method-security=true"),
    LANYARD("Corretto", 1),
    /** 100 issuers and 1,000 routes. */
    LANYARD_LARGE("Corretto", 100, "--bench.routes=1000"),
    LANYARD_CORRETTO("jmh", 1),
    /** An issuers file with one issuer. */
    ONE_TENANT("Corretto", 1, Tenants.ROOM),
    TENANT_FILE("Corretto", Tenants.MANY, Tenants.ROOM),
    TENANT_LOOKUP("Corretto", Tenants.MANY, Tenants.ROOM);

    private final Pattern leftOut;
    private final int issuers;
    private final String settings;

    Setup(String leftOut, int issuers, String... settings) {
        this.leftOut = Pattern.compile("jmh|spring-test|" + leftOut);
        this.issuers = issuers;
        this.settings = String.join(" ", settings);
    }

    String classPath() {
        return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .filter(entry -> !entry.isEmpty()
                        && !leftOut.matcher(Path.of(entry).getFileName().toString())
                                .find())
                .collect(Collectors.joining(File.pathSeparator));
    }

    private String issuerSetting(Provider provider) throws IOException {
        return switch (this) {
            case ONE_TENANT, TENANT_FILE -> "--lanyard.issuers-file=" + Tenants.file(provider, issuers);
            case TENANT_LOOKUP -> "--bench.tenants=" + Tenants.file(provider, issuers);
            default ->
                "--OAUTH_URLS="
                        + IntStream.range(0, issuers).mapToObj(provider::iss).collect(Collectors.joining(","));
        };
    }

    List<String> arguments(Provider provider) throws IOException {
        List<String> arguments = new ArrayList<>(List.of(StringUtils.tokenizeToStringArray(settings, " ")));
        arguments.addAll(List.of(
                "--server.address=127.0.0.1",
                "--server.port=0",
                "--spring.main.banner-mode=off",
                "--server.shutdown=immediate",
                issuerSetting(provider),
                "--JWT_TRUSTED_AUDIENCES=api",
                "--OAUTH_COOKIE_CLIENT_ID=web",
                "--OAUTH_COOKIE_SECRET=" + Provider.COOKIE_SECRET));
        return arguments;
    }
}
