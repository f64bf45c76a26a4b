package dev.lanyard.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The ways in which the application is run. */
enum Setup {
    BARE,
    BARE_HEADERS,
    BARE_ROUTES,
    BARE_ACTUATOR,
    STOCK,
    STOCK_CACHED,
    /** Lanyard turns method security on, which costs start-up time of its own. */
    STOCK_METHOD_SECURITY,
    LANYARD,
    LANYARD_ROUTES,
    LANYARD_ACTUATOR,
    /** Without Spring Security's observation of each of its filters. */
    LANYARD_ACTUATOR_UNOBSERVED,
    LANYARD_BOUNCY_CASTLE,
    LANYARD_CORRETTO,
    /** An issuers file with one issuer. */
    ONE_TENANT,
    TENANT_FILE,
    TENANT_LOOKUP;

    static final int MANY_ROUTES = 1000;

    /** Whether other servers are compared with this one. */
    boolean isBaseline() {
        return this == ONE_TENANT || !libraries().contains(Library.LANYARD);
    }

    Set<Library> libraries() {
        return switch (this) {
            case BARE, BARE_HEADERS, BARE_ROUTES -> Set.of();
            case BARE_ACTUATOR -> Set.of(Library.ACTUATOR);
            case STOCK, STOCK_CACHED, STOCK_METHOD_SECURITY -> Set.of(Library.SPRING_SECURITY);
            case LANYARD_ACTUATOR, LANYARD_ACTUATOR_UNOBSERVED -> lanyardWith(Library.ACTUATOR);
            case LANYARD_BOUNCY_CASTLE -> lanyardWith(Library.BOUNCY_CASTLE);
            case LANYARD_CORRETTO -> lanyardWith(Library.CORRETTO);
            default -> lanyardWith();
        };
    }

    private static Set<Library> lanyardWith(Library... more) {
        return Stream.concat(Stream.of(Library.LANYARD, Library.SPRING_SECURITY), Stream.of(more))
                .collect(Collectors.toSet());
    }

    List<String> arguments(Provider provider) throws IOException {
        List<String> arguments = new ArrayList<>(List.of(
                "--server.address=127.0.0.1",
                "--server.port=0",
                "--spring.main.banner-mode=off",
                "--server.shutdown=immediate",
                issuerSetting(provider),
                "--JWT_TRUSTED_AUDIENCES=api",
                "--OAUTH_COOKIE_CLIENT_ID=web",
                "--OAUTH_COOKIE_SECRET=" + Provider.COOKIE_SECRET));
        arguments.addAll(
                switch (this) {
                    case BARE_ROUTES, LANYARD_ROUTES -> List.of("--bench.routes=" + MANY_ROUTES);
                    case BARE_HEADERS -> List.of("--bench.headers=true");
                    case LANYARD_ACTUATOR_UNOBSERVED ->
                        List.of("--management.observations.enable.spring.security=false");
                    case STOCK -> List.of("--bench.stock=true");
                    case STOCK_CACHED -> List.of("--bench.stock=true", "--bench.cached=true");
                    case STOCK_METHOD_SECURITY -> List.of("--bench.stock=true", "--bench.method-security=true");
                    case ONE_TENANT, TENANT_FILE, TENANT_LOOKUP -> List.of(Tenants.ROOM);
                    default -> List.of();
                });
        return arguments;
    }

    private String issuerSetting(Provider provider) throws IOException {
        return switch (this) {
            case ONE_TENANT -> "--lanyard.issuers-file=" + Tenants.file(provider, 1);
            case TENANT_FILE -> "--lanyard.issuers-file=" + Tenants.file(provider, Tenants.MANY);
            case TENANT_LOOKUP -> "--bench.tenants=" + Tenants.file(provider, Tenants.MANY);
            default -> "--OAUTH_URLS=" + provider.iss(0);
        };
    }
}
