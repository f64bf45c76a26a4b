package dev.lanyard.origin;

import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.stream.Stream;
import org.apache.catalina.Engine;
import org.apache.catalina.connector.Connector;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.core.StandardService;
import org.apache.catalina.valves.RemoteIpValve;
import org.apache.catalina.valves.ValveBase;
import org.jspecify.annotations.Nullable;

/** Notes each request's {@link Arrival} before Tomcat's forwarded-header valve rewrites it. It changes nothing. */
public final class ArrivalValve extends ValveBase {

    private final boolean trustsProxies;
    private volatile @Nullable Boolean needed;

    private ArrivalValve(boolean trustsProxies) {
        super(true);
        this.trustsProxies = trustsProxies;
    }

    /** Boot adds its valve ahead of all that can be registered, so this one goes in as soon as the engine exists. */
    public static void install(Connector connector, TrustedProxies proxies) {
        if (connector.getService() instanceof StandardService service) {
            service.addPropertyChangeListener(change -> {
                if (change.getNewValue() instanceof Engine engine) {
                    engine.getPipeline().addValve(new ArrivalValve(proxies.areConfigured()));
                }
            });
        }
    }

    @Override
    public void invoke(Request request, Response response) throws IOException, ServletException {
        // An asynchronous request passes again, already rewritten.
        if (isNeeded() && request.getAttribute(Arrival.ATTRIBUTE) == null) {
            request.setAttribute(Arrival.ATTRIBUTE, Arrival.read(request));
        }
        getNext().invoke(request, response);
    }

    /** Without a valve that rewrites it, the request itself still says how it arrived. */
    private boolean isNeeded() {
        Boolean known = needed;
        if (known == null) {
            known = trustsProxies || rewrites(getContainer());
            needed = known;
        }
        return known;
    }

    private static boolean rewrites(org.apache.catalina.Container container) {
        return Stream.of(container.getPipeline().getValves()).anyMatch(RemoteIpValve.class::isInstance)
                || Stream.of(container.findChildren()).anyMatch(ArrivalValve::rewrites);
    }
}
