package dev.lanyard.integration.mcp;

import dev.lanyard.methodsecurity.UnproxiedHandlers;
import io.modelcontextprotocol.server.McpServerFeatures;
import io.modelcontextprotocol.server.McpStatelessServerFeatures;
import io.modelcontextprotocol.spec.McpSchema.CallToolRequest;
import io.modelcontextprotocol.spec.McpSchema.GetPromptRequest;
import io.modelcontextprotocol.spec.McpSchema.Prompt;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Changes what Spring AI made of a tool or prompt, so that clients are neither asked for the user nor believed. */
final class Specifications {
    private static final Logger log = LoggerFactory.getLogger(Specifications.class);

    private final McpMethods methods;
    private final UnproxiedHandlers security;

    Specifications(McpMethods methods, UnproxiedHandlers security) {
        this.methods = methods;
        this.security = security;
    }

    static boolean isOne(@Nullable Object candidate) {
        Class<?> family = candidate instanceof Record ? candidate.getClass().getEnclosingClass() : null;
        return family == McpServerFeatures.class || family == McpStatelessServerFeatures.class;
    }

    /** Anything else is returned as it is. The eight kinds have no type in common. */
    Object adapt(Object candidate) {
        if (candidate instanceof McpServerFeatures.SyncToolSpecification it) {
            return tool(it.tool(), it.callHandler(), McpServerFeatures.SyncToolSpecification::new);
        } else if (candidate instanceof McpServerFeatures.AsyncToolSpecification it) {
            return tool(it.tool(), it.callHandler(), McpServerFeatures.AsyncToolSpecification::new);
        } else if (candidate instanceof McpStatelessServerFeatures.SyncToolSpecification it) {
            return tool(it.tool(), it.callHandler(), McpStatelessServerFeatures.SyncToolSpecification::new);
        } else if (candidate instanceof McpStatelessServerFeatures.AsyncToolSpecification it) {
            return tool(it.tool(), it.callHandler(), McpStatelessServerFeatures.AsyncToolSpecification::new);
        } else if (candidate instanceof McpServerFeatures.SyncPromptSpecification it) {
            return prompt(it.prompt(), it.promptHandler(), McpServerFeatures.SyncPromptSpecification::new);
        } else if (candidate instanceof McpServerFeatures.AsyncPromptSpecification it) {
            return prompt(it.prompt(), it.promptHandler(), McpServerFeatures.AsyncPromptSpecification::new);
        } else if (candidate instanceof McpStatelessServerFeatures.SyncPromptSpecification it) {
            return prompt(it.prompt(), it.promptHandler(), McpStatelessServerFeatures.SyncPromptSpecification::new);
        } else if (candidate instanceof McpStatelessServerFeatures.AsyncPromptSpecification it) {
            return prompt(it.prompt(), it.promptHandler(), McpStatelessServerFeatures.AsyncPromptSpecification::new);
        }
        return candidate;
    }

    private <E, R> Object tool(
            Tool tool,
            BiFunction<E, CallToolRequest, R> handler,
            BiFunction<Tool, BiFunction<E, CallToolRequest, R>, Object> specification) {
        McpMethod method = methods.serve(McpMethod.TOOL, tool.name(), tool.description());
        if (method == null) {
            return specification.apply(tool, handler);
        }
        Set<String> users = method.userArguments();
        Runnable check = checkOf(method);
        return specification.apply(
                users.isEmpty()
                        ? tool
                        : new Tool(
                                tool.name(),
                                tool.title(),
                                tool.description(),
                                InputSchemas.without(tool.inputSchema(), users),
                                tool.outputSchema(),
                                tool.annotations(),
                                tool.meta(),
                                tool.icons()),
                (exchange, call) -> {
                    check.run();
                    return handler.apply(
                            exchange,
                            users.isEmpty()
                                    ? call
                                    : new CallToolRequest(call.name(), without(call.arguments(), users), call.meta()));
                });
    }

    private <E, R> Object prompt(
            Prompt prompt,
            BiFunction<E, GetPromptRequest, R> handler,
            BiFunction<Prompt, BiFunction<E, GetPromptRequest, R>, Object> specification) {
        McpMethod method = methods.serve(McpMethod.PROMPT, prompt.name(), prompt.description());
        if (method == null) {
            return specification.apply(prompt, handler);
        }
        Set<String> users = method.userArguments();
        Runnable check = checkOf(method);
        return specification.apply(
                users.isEmpty()
                        ? prompt
                        : new Prompt(
                                prompt.name(),
                                prompt.title(),
                                prompt.description(),
                                prompt.arguments().stream()
                                        .filter(argument -> !users.contains(argument.name()))
                                        .toList(),
                                prompt.meta(),
                                prompt.icons()),
                (exchange, call) -> {
                    check.run();
                    return handler.apply(
                            exchange,
                            users.isEmpty()
                                    ? call
                                    : new GetPromptRequest(call.name(), without(call.arguments(), users), call.meta()));
                });
    }

    /** What must be done before each call, where no proxy does it. */
    private Runnable checkOf(McpMethod method) {
        if (method.userArguments().isEmpty() || UserAdvisor.advises(method.method(), method.bean())) {
            return () -> security.check(method.target(), method.bean());
        }
        String problem = method.target() + " cannot get its user, because it or its class is final, static or private";
        log.warn(problem);
        return () -> {
            throw new IllegalStateException(problem);
        };
    }

    private static Map<String, Object> without(@Nullable Map<String, Object> arguments, Set<String> names) {
        Map<String, Object> kept = arguments == null ? new LinkedHashMap<>() : new LinkedHashMap<>(arguments);
        kept.keySet().removeAll(names);
        return kept;
    }
}
