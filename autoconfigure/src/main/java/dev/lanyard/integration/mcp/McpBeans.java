package dev.lanyard.integration.mcp;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.ai.mcp.server.webmvc.transport.WebMvcSseServerTransportProvider;
import org.springframework.ai.mcp.server.webmvc.transport.WebMvcStatelessServerTransport;
import org.springframework.ai.mcp.server.webmvc.transport.WebMvcStreamableServerTransportProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.ServerResponse;

/** Finds the parts of an MCP server among the beans: its methods, its specifications of them, and its routes. */
final class McpBeans implements BeanPostProcessor {
    private final Set<RouterFunction<?>> routes = ConcurrentHashMap.newKeySet();
    private final McpMethods methods;
    private final Specifications specifications;
    private final CallGuard guard;

    McpBeans(McpMethods methods, Specifications specifications, CallGuard guard) {
        this.methods = methods;
        this.specifications = specifications;
        this.guard = guard;
    }

    // Before other processors wrap the routes, after which they could not be recognized.
    @Override
    @SuppressWarnings({"unchecked", "removal"}) // Applications that still use the SSE transport need the guard too.
    public Object postProcessBeforeInitialization(Object bean, String name) {
        if (bean instanceof WebMvcStreamableServerTransportProvider transport) {
            routes.add(transport.getRouterFunction());
        } else if (bean instanceof WebMvcStatelessServerTransport transport) {
            routes.add(transport.getRouterFunction());
        } else if (bean instanceof WebMvcSseServerTransportProvider transport) {
            routes.add(transport.getRouterFunction());
        } else if (bean instanceof RouterFunction<?> && routes.contains(bean)) {
            return ((RouterFunction<ServerResponse>) bean).filter(guard);
        }
        return bean;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean instanceof List<?> list) {
            return list.stream().anyMatch(Specifications::isOne)
                    ? new ArrayList<>(list.stream().map(specifications::adapt).toList())
                    : bean;
        }
        methods.addFrom(bean);
        return specifications.adapt(bean);
    }
}
