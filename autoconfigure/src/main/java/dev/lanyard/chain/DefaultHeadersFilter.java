package dev.lanyard.chain;

import dev.lanyard.servlet.HttpOnlyFilter;
import dev.lanyard.support.Deferred;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.security.web.FilterInvocation;
import org.springframework.security.web.header.HeaderWriter;
import org.springframework.security.web.header.HeaderWriterFilter;
import org.springframework.security.web.header.writers.CacheControlHeadersWriter;
import org.springframework.security.web.header.writers.HstsHeaderWriter;
import org.springframework.security.web.header.writers.XContentTypeOptionsHeaderWriter;
import org.springframework.security.web.header.writers.XXssProtectionHeaderWriter;
import org.springframework.security.web.header.writers.frameoptions.XFrameOptionsHeaderWriter;
import org.springframework.web.util.WebUtils;

/**
 * Sends the headers of Spring Security's {@link HeaderWriterFilter}, without watching each byte of the response for the
 * moment to write them. They are written first, and withdrawn where that filter would have left them out.
 */
final class DefaultHeadersFilter extends HttpOnlyFilter {

    /** These write the same for every request. */
    private static final Set<Class<?>> CONSTANT = Set.of(
            XContentTypeOptionsHeaderWriter.class, XXssProtectionHeaderWriter.class, CacheControlHeadersWriter.class);

    private final Supplier<DefaultHeaders> plain;
    private final Supplier<DefaultHeaders> secure;

    private DefaultHeadersFilter(List<?> writers) {
        this.plain = Deferred.of(() -> record(writers, false));
        this.secure = Deferred.of(() -> record(writers, true));
    }

    /** Spring Security's own filter stays if an application has given it other work. */
    static Filter replacing(HeaderWriterFilter springs) {
        return field(springs, "headerWriters") instanceof List<?> writers
                        && Boolean.FALSE.equals(field(springs, "shouldWriteHeadersEagerly"))
                        && writers.stream().allMatch(DefaultHeadersFilter::isPredictable)
                ? new DefaultHeadersFilter(writers)
                : springs;
    }

    private static boolean isPredictable(Object writer) {
        if (writer instanceof HstsHeaderWriter) {
            Object matcher = field(writer, "requestMatcher");
            return matcher != null && matcher.getClass().getEnclosingClass() == HstsHeaderWriter.class;
        }
        return writer instanceof XFrameOptionsHeaderWriter
                ? field(writer, "allowFromStrategy") == null
                : CONSTANT.contains(writer.getClass());
    }

    private static @Nullable Object field(Object owner, String name) {
        DirectFieldAccessor fields = new DirectFieldAccessor(owner);
        return fields.isReadableProperty(name) ? fields.getPropertyValue(name) : null;
    }

    /** Asks the writers themselves, so that their headers are never spelt out a second time here. */
    private static DefaultHeaders record(List<?> writers, boolean secure) {
        FilterInvocation dummy = new FilterInvocation("/", "GET");
        HttpServletRequest request = new HttpServletRequestWrapper(dummy.getRequest()) {
            @Override
            public boolean isSecure() {
                return secure;
            }
        };
        Recording response = new Recording();
        writers.forEach(writer -> ((HeaderWriter) writer).writeHeaders(request, response));
        return new DefaultHeaders(response.headers);
    }

    @Override
    protected void filter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        // A request may also first reach this chain by a forward, from a filter in front of it.
        boolean arriving = request.getDispatcherType() == DispatcherType.REQUEST
                || (request.getDispatcherType() == DispatcherType.FORWARD
                        && WebUtils.getNativeResponse(response, DefaultHeadersResponse.class) == null);
        chain.doFilter(
                request,
                arriving
                        ? new DefaultHeadersResponse(response, (request.isSecure() ? secure : plain).get())
                        : response);
    }

    private static final class Recording extends HttpServletResponseWrapper {

        private final Map<String, String> headers = new LinkedHashMap<>();

        Recording() {
            super((HttpServletResponse) Proxy.newProxyInstance(
                    HttpServletResponse.class.getClassLoader(),
                    new Class<?>[] {HttpServletResponse.class},
                    (proxy, method, arguments) -> {
                        throw new UnsupportedOperationException(method.getName());
                    }));
        }

        @Override
        public void setHeader(String name, String value) {
            headers.put(name, value);
        }

        @Override
        public void addHeader(String name, String value) {
            headers.put(name, value);
        }

        @Override
        public boolean containsHeader(String name) {
            return headers.containsKey(name);
        }

        @Override
        public @Nullable String getHeader(String name) {
            return headers.get(name);
        }

        @Override
        public int getStatus() {
            return SC_OK;
        }
    }
}
