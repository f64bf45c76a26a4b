package dev.lanyard.integration.mcp;

import dev.lanyard.credential.UserParameters;
import dev.lanyard.handler.HandlerTarget;
import java.lang.reflect.Method;
import java.security.Principal;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.springframework.ai.mcp.annotation.McpArg;
import org.springframework.core.MethodParameter;

/**
 * A bean's method that is a tool, a prompt or a resource.
 *
 * @param call the JSON-RPC method by which clients call it
 * @param name for a resource, its URI or template
 */
record McpMethod(String call, String name, String description, Method method, Object bean) {
    static final String TOOL = "tools/call";
    static final String PROMPT = "prompts/get";
    static final String RESOURCE = "resources/read";
    static final String COMPLETION = "completion/complete";

    static List<MethodParameter> userParametersOf(Method method) {
        return IntStream.range(0, method.getParameterCount())
                .mapToObj(index -> new MethodParameter(method, index))
                .filter(parameter -> UserParameters.isUser(parameter)
                        || UserParameters.isPrincipal(parameter)
                        || Principal.class.isAssignableFrom(
                                parameter.nestedIfOptional().getNestedParameterType()))
                .toList();
    }

    HandlerTarget target() {
        return HandlerTarget.of(method, bean);
    }

    /** The names under which Spring AI would ask the client for the user. */
    Set<String> userArguments() {
        return userParametersOf(method).stream()
                .map(parameter -> {
                    McpArg named = parameter.getParameterAnnotation(McpArg.class);
                    return named != null && !named.name().isBlank()
                            ? named.name()
                            : parameter.getParameter().getName();
                })
                .collect(Collectors.toSet());
    }
}
