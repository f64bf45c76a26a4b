package dev.lanyard.provider;

import dev.lanyard.support.Telemetry;
import dev.lanyard.support.ThrottledLog;
import dev.lanyard.support.Urls;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One issuer's server-to-server calls: sent to its internal address, timed, and bounded in their waiters. */
public final class ProviderClient {

    private static final int PLACES_OF_A_TENANT = 2;

    private final String iss;
    private final boolean tenant;
    private final ProviderHttp http;
    private final InternalUrls urls;
    private final Bulkhead bulkhead;
    private final Telemetry telemetry;
    private final ThrottledLog faults;

    private final ProviderContext context;

    public ProviderClient(String iss, InternalUrls urls, ProviderContext context) {
        this(iss, urls, context, false);
    }

    /** Tenants share their places, so that several hung ones cannot take every thread. Each has a few of its own too. */
    public ProviderClient(String iss, InternalUrls urls, ProviderContext context, boolean tenant) {
        this.tenant = tenant;
        this.context = context;
        this.iss = iss;
        this.urls = urls;
        this.http = context.http();
        this.bulkhead = new Bulkhead(
                tenant ? PLACES_OF_A_TENANT : context.limits().maxWaiters(),
                context.limits().queueTimeout(),
                "too many requests are waiting on this issuer (lanyard.provider.max-waiters)");
        this.telemetry = context.telemetry();
        this.faults = new ThrottledLog(ProviderClient.class, context.clock());
    }

    public ProviderResponse get(String operation, String url) {
        return send(operation, urls.toInternal(url), Map.of(), null);
    }

    public ProviderResponse getAs(String operation, String url, String accessToken) {
        return send(
                operation,
                urls.toInternal(url),
                Map.of("Authorization", "Bearer " + Urls.percentEncode(accessToken, "")),
                null);
    }

    public ProviderResponse post(String operation, String url, Map<String, String> headers, String form) {
        return send(operation, urls.toInternal(url), headers, form);
    }

    /** Runs something that waits on this provider from a request's thread. Such calls must not nest. */
    public <T> T waitFor(Supplier<T> waiting) {
        boolean shared = tenant && context.tenantPlaces().tryAcquire();
        try {
            return shared ? waiting.get() : bulkhead.run(waiting);
        } catch (ProviderFault fault) {
            report(fault);
            throw fault;
        } finally {
            if (shared) {
                context.tenantPlaces().release();
            }
        }
    }

    public void report(ProviderFault fault) {
        faults.warn(() -> "Issuer " + iss + ": " + fault.getMessage());
    }

    public ProviderContext context() {
        return context;
    }

    public InternalUrls urls() {
        return urls;
    }

    /** Calls a URL that is in its internal form already. */
    public ProviderResponse send(
            String operation, String internalUrl, Map<String, String> headers, @Nullable String form) {
        long start = System.nanoTime();
        String outcome = "no_answer";
        try {
            // Introspection is the one POST that changes nothing.
            boolean repeatable = form == null || operation.equals("introspection");
            ProviderResponse answer = http.send(
                    internalUrl, headers, form, repeatable, context.clock().millis());
            outcome = answer.isSuccess() ? Telemetry.SUCCESS : answer.status() / 100 + "xx";
            return answer;
        } finally {
            telemetry.providerCall(iss, operation, outcome, System.nanoTime() - start);
        }
    }
}
