package dev.lanyard.integration.mcp;

import static java.util.Objects.requireNonNull;

import dev.lanyard.methodsecurity.UnproxiedHandlers;
import io.modelcontextprotocol.server.McpServerFeatures;
import io.modelcontextprotocol.server.McpStatelessServerFeatures;
import io.modelcontextprotocol.spec.McpSchema;
import io.modelcontextprotocol.spec.McpSchema.CallToolRequest;
import io.modelcontextprotocol.spec.McpSchema.GetPromptRequest;
import io.modelcontextprotocol.spec.McpSchema.Prompt;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.BeanUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Changes what Spring AI made of a method, so that each call is checked, and no client is asked for the user. */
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

    /** Anything else is returned as it is. The twenty kinds share no type, but each is a description and a handler. */
    @SuppressWarnings("unchecked")
    Object adapt(Object candidate) {
        if (!isOne(candidate)) {
            return candidate;
        }
        RecordComponent[] parts = candidate.getClass().getRecordComponents();
        if (parts.length != 2 || parts[1].getType() != BiFunction.class) {
            log.warn(
                    "Lanyard does not know {}, so only proxies guard its calls",
                    candidate.getClass().getName());
            return candidate;
        }
        Object subject = requireNonNull(ReflectionUtils.invokeMethod(parts[0].getAccessor(), candidate));
        Object handler = requireNonNull(ReflectionUtils.invokeMethod(parts[1].getAccessor(), candidate));
        Constructor<?> constructor = requireNonNull(
                ClassUtils.getConstructorIfAvailable(candidate.getClass(), parts[0].getType(), BiFunction.class));
        if (subject instanceof Tool tool) {
            return tool(
                    tool,
                    (BiFunction<Object, CallToolRequest, Object>) handler,
                    (shown, guarded) -> BeanUtils.instantiateClass(constructor, shown, guarded));
        } else if (subject instanceof Prompt prompt) {
            return prompt(
                    prompt,
                    (BiFunction<Object, GetPromptRequest, Object>) handler,
                    (shown, guarded) -> BeanUtils.instantiateClass(constructor, shown, guarded));
        }
        List<Runnable> checks = methodsOf(subject).stream().map(this::checkOf).toList();
        BiFunction<Object, Object, Object> guarded = (exchange, call) -> {
            checks.forEach(Runnable::run);
            return ((BiFunction<Object, Object, Object>) handler).apply(exchange, call);
        };
        return checks.isEmpty() ? candidate : BeanUtils.instantiateClass(constructor, subject, guarded);
    }

    private List<McpMethod> methodsOf(Object subject) {
        if (subject instanceof McpSchema.Resource resource) {
            return methods.named(McpMethod.RESOURCE, resource.uri());
        } else if (subject instanceof McpSchema.ResourceTemplate template) {
            return methods.named(McpMethod.RESOURCE, template.uriTemplate());
        } else if (subject instanceof McpSchema.PromptReference prompt) {
            return methods.named(McpMethod.COMPLETION, prompt.name());
        } else if (subject instanceof McpSchema.ResourceReference resource) {
            return methods.named(McpMethod.COMPLETION, resource.uri());
        }
        return List.of();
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
