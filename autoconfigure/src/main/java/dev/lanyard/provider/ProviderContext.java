package dev.lanyard.provider;

import dev.lanyard.support.Telemetry;
import java.time.Clock;
import java.util.concurrent.Semaphore;

/**
 * What all calls to providers share.
 *
 * @param tenantPlaces for the requests that wait on any of the issuers that came at run time
 */
public record ProviderContext(
        ProviderProperties limits, ProviderHttp http, Telemetry telemetry, Clock clock, Semaphore tenantPlaces) {

    public ProviderContext(ProviderProperties limits, ProviderHttp http, Telemetry telemetry, Clock clock) {
        this(limits, http, telemetry, clock, new Semaphore(limits.maxWaiters()));
    }
}
