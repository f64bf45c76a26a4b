package dev.lanyard.integration.mcp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.methodsecurity.UnproxiedHandlers;
import dev.lanyard.refusal.RefusalHandler;
import dev.lanyard.support.Json;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.web.servlet.function.HandlerFilterFunction;
import org.springframework.web.servlet.function.HandlerFunction;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;

/**
 * Refuses a call with 401 or 403, on which clients log in or ask for more scope. Once the transport has started, it can
 * only answer 200. A call that is not understood here goes on, and is checked when it is made.
 */
record CallGuard(
        McpMethods methods,
        UnproxiedHandlers security,
        Supplier<RefusalHandler> refusals,
        Supplier<SecurityContextHolderStrategy> contexts,
        BeanFactory beans)
        implements HandlerFilterFunction<ServerResponse, ServerResponse> {
    private static final int MAX_BYTES = 1 << 20;

    @Override
    public ServerResponse filter(ServerRequest request, HandlerFunction<ServerResponse> next) throws Exception {
        if (!HttpMethod.POST.equals(request.method())) {
            return next.handle(request);
        }
        byte[] body = request.servletRequest().getInputStream().readNBytes(MAX_BYTES);
        McpMethod method = body.length < MAX_BYTES ? calledBy(Json.parse(new String(body, UTF_8))) : null;
        ServerResponse refusal = method == null ? null : refusalOf(method);
        return refusal != null
                ? refusal
                : next.handle(ServerRequest.create(
                        new PeekedRequest(request.servletRequest(), body),
                        request.messageConverters(),
                        request.apiVersionStrategy()));
    }

    private @Nullable McpMethod calledBy(@Nullable Map<String, Object> message) {
        return message != null
                        && message.get("method") instanceof String call
                        && message.get("params") instanceof Map<?, ?> parameters
                        && parameters.get(call.equals(McpMethod.RESOURCE) ? "uri" : "name") instanceof String name
                ? methods.calledBy(call, name)
                : null;
    }

    private @Nullable ServerResponse refusalOf(McpMethod method) {
        Authentication caller = contexts.get().getContext().getAuthentication();
        try {
            McpMethod.userParametersOf(method.method())
                    .forEach(parameter -> UserAdvisor.valueOf(parameter, caller, beans));
            security.foresee(method.target(), method.bean());
            return null;
        } catch (AccessDeniedException | AuthenticationException failure) {
            return ServerResponse.status(HttpStatus.FORBIDDEN).build((request, response) -> {
                if (failure instanceof AccessDeniedException denial && UserAuthentication.isUser(caller)) {
                    refusals.get().handle(request, response, denial);
                } else {
                    refusals.get().send(RefusalHandler.whyNoUser(request), request, response);
                }
                return null;
            });
        }
    }
}
