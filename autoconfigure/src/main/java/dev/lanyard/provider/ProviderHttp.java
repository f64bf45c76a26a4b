package dev.lanyard.provider;

import static java.util.Objects.requireNonNull;

import dev.lanyard.support.DaemonThreads;
import dev.lanyard.support.InvalidSetting;
import dev.lanyard.support.LogText;
import dev.lanyard.support.Urls;
import dev.lanyard.support.WebOrigin;
import dev.lanyard.transport.BodyText;
import dev.lanyard.transport.CappedBody;
import dev.lanyard.transport.Connections;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.ProxySelector;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.util.function.SingletonSupplier;

/**
 * The one HTTP client for providers: a deadline on the whole call, a cap on the body, and no redirects.
 *
 * <p>A load balancer may drop a pooled connection unnoticed, and nothing then says whether a request got through. So
 * only calls that can be repeated use the pool. Any other gets a new connection, and is sent once.
 */
public final class ProviderHttp implements AutoCloseable {
    /** Well below the idle limits of load balancers and NAT gateways, which start at a minute. */
    private static final Duration POOL_LIFETIME = Duration.ofSeconds(30);

    private static final int BUSY_TASKS = 64;

    private final AtomicInteger tasks = new AtomicInteger();
    private final ProviderProperties properties;
    private final @Nullable ProxySelector proxy;
    private final @Nullable SslBundle ssl;
    // Made on first use, since loading the trust store would slow start-up. Sharing it lets TLS sessions resume.
    private final SingletonSupplier<SSLContext> sslContext;
    private final ExecutorService background = Executors.newCachedThreadPool(DaemonThreads.named("lanyard-provider-"));
    private final ReentrantLock lock = new ReentrantLock();
    private @Nullable Connections pool;
    private long pooledAt;

    public ProviderHttp(ProviderProperties properties, @Nullable SslBundle ssl) {
        this.properties = properties;
        this.proxy = proxy(properties.proxy());
        this.ssl = ssl;
        this.sslContext = SingletonSupplier.of(() -> requireNonNull(ssl).createSslContext());
    }

    private static @Nullable ProxySelector proxy(@Nullable String setting) {
        if (setting == null) {
            return null;
        }
        WebOrigin proxy = WebOrigin.parse(Urls.withoutFinalSlash(setting));
        if (proxy == null || !proxy.scheme().equals("http")) {
            throw new InvalidSetting(
                    "lanyard.provider.proxy",
                    "this is not the address of an HTTP proxy.",
                    "Write http://host:port, without credentials.");
        }
        return ProxySelector.of(InetSocketAddress.createUnresolved(proxy.host(), proxy.port()));
    }

    private Connections connect() {
        HttpClient.Builder builder =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(properties.timeout());
        if (proxy != null) {
            builder.proxy(proxy);
        }
        if (ssl != null) {
            builder.sslContext(sslContext.obtain())
                    .sslParameters(new SSLParameters(
                            ssl.getOptions().getCiphers(), ssl.getOptions().getEnabledProtocols()));
        }
        return new Connections(builder, background);
    }

    private Connections pooled(long now) {
        lock.lock();
        try {
            if (pool == null || Math.abs(now - pooledAt) >= POOL_LIFETIME.toMillis()) {
                dropPool();
                pool = connect();
                pooledAt = now;
            }
            return pool.join();
        } finally {
            lock.unlock();
        }
    }

    private void dropPool() {
        lock.lock();
        try {
            if (pool != null) {
                pool.leave();
                pool = null;
            }
        } finally {
            lock.unlock();
        }
    }

    public <T> CompletableFuture<T> inBackground(Supplier<T> task) {
        CompletableFuture<T> running = CompletableFuture.supplyAsync(task, background);
        tasks.incrementAndGet();
        return running.whenComplete((result, failure) -> tasks.decrementAndGet());
    }

    /** Whether a task that can wait should. Each takes a thread, and thousands of issuers may share one host that hangs. */
    public boolean isBusy() {
        return tasks.get() >= BUSY_TASKS;
    }

    /** A GET, or with a form a POST. {@code now} is in epoch milliseconds. */
    ProviderResponse send(
            String url, Map<String, String> headers, @Nullable String form, boolean repeatable, long now) {
        String shown = Urls.withoutSecrets(url);
        HttpRequest request = request(url, headers, form);
        long deadline = System.nanoTime() + properties.timeout().toNanos();
        try {
            HttpResponse<byte[]> response = repeatable
                    ? exchangePooled(request, deadline, now)
                    : exchange(connect(), request, deadline, new AtomicBoolean());
            if (response.statusCode() < 100 || response.statusCode() > 999) {
                throw new ProviderFault(shown + " answered with no valid status");
            }
            return new ProviderResponse(
                    shown,
                    response.statusCode(),
                    BodyText.of(
                            response.body(),
                            response.headers(),
                            properties.maxResponseSize().toBytes()),
                    response.headers().firstValue("Location").orElse(null));
        } catch (TimeoutException e) {
            throw new ProviderFault(
                    shown + " did not answer within " + properties.timeout().toMillis() + " ms");
        } catch (ExecutionException e) {
            throw new ProviderFault(shown + " failed: " + LogText.of(e.getCause()));
        } catch (IOException e) {
            throw new ProviderFault(shown + " failed: " + LogText.of(e));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new ProviderFault("the call to " + shown + " was interrupted");
        }
    }

    private HttpResponse<byte[]> exchangePooled(HttpRequest request, long deadline, long now)
            throws InterruptedException, ExecutionException, TimeoutException {
        AtomicBoolean answered = new AtomicBoolean();
        try {
            return exchange(pooled(now), request, deadline, answered);
        } catch (ExecutionException e) {
            if (answered.get()
                    || e.getCause() instanceof ConnectException
                    || e.getCause() instanceof HttpTimeoutException) {
                throw e;
            }
            // Whatever dropped this connection has probably dropped the others too.
            dropPool();
            return exchange(connect(), request, deadline, answered);
        }
    }

    private HttpResponse<byte[]> exchange(
            Connections connections, HttpRequest request, long deadline, AtomicBoolean answered)
            throws InterruptedException, ExecutionException, TimeoutException {
        CompletableFuture<HttpResponse<byte[]>> call = null;
        try {
            call = connections.client().sendAsync(request, head -> {
                answered.set(true);
                return new CappedBody(properties.maxResponseSize().toBytes());
            });
            return call.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
        } finally {
            if (call != null) {
                // Closes the connection of a call that is still running.
                call.cancel(true);
            }
            connections.leave();
        }
    }

    private static HttpRequest request(String url, Map<String, String> headers, @Nullable String form) {
        HttpRequest.Builder request;
        try {
            request = HttpRequest.newBuilder(URI.create(url)).header("Accept", "application/json");
        } catch (IllegalArgumentException e) {
            throw new ProviderFault(
                    Urls.withoutSecrets(url) + " cannot be called: Java takes no host name with an underscore");
        }
        headers.forEach(request::setHeader);
        if (form != null) {
            request.header("Content-Type", "application/x-www-form-urlencoded")
                    .POST(HttpRequest.BodyPublishers.ofString(form));
        }
        return request.build();
    }

    @Override
    public void close() {
        dropPool();
        background.shutdownNow();
    }
}
