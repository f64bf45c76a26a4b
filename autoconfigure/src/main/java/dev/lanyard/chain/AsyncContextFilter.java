package dev.lanyard.chain;

import dev.lanyard.servlet.HttpOnlyFilter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.web.context.request.async.SecurityContextCallableProcessingInterceptor;
import org.springframework.web.context.request.async.WebAsyncManager;
import org.springframework.web.context.request.async.WebAsyncUtils;

/** Carries the user to a handler's {@code Callable}, as Spring Security's filter does, without its bookkeeping on each request. */
final class AsyncContextFilter extends HttpOnlyFilter {

    private static final Object KEY = new Object();

    private final SecurityContextHolderStrategy contexts;

    AsyncContextFilter(SecurityContextHolderStrategy contexts) {
        this.contexts = contexts;
    }

    @Override
    protected void filter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        WebAsyncManager manager = WebAsyncUtils.getAsyncManager(request);
        if (manager.getCallableInterceptor(KEY) == null) {
            SecurityContextCallableProcessingInterceptor interceptor =
                    new SecurityContextCallableProcessingInterceptor();
            interceptor.setSecurityContextHolderStrategy(contexts);
            manager.registerCallableInterceptor(KEY, interceptor);
        }
        chain.doFilter(request, response);
    }
}
