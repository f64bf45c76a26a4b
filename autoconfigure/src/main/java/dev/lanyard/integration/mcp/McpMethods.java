package dev.lanyard.integration.mcp;

import static java.util.Objects.requireNonNullElse;

import io.modelcontextprotocol.util.DefaultMcpUriTemplateManager;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.mcp.annotation.McpComplete;
import org.springframework.ai.mcp.annotation.McpPrompt;
import org.springframework.ai.mcp.annotation.McpResource;
import org.springframework.ai.mcp.annotation.McpTool;
import org.springframework.ai.tool.annotation.Tool;
import org.springframework.ai.tool.support.ToolUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

/** Knows which method is behind a tool, a prompt or a resource. Spring AI's specifications do not tell. */
final class McpMethods {
    private final List<McpMethod> declared = new CopyOnWriteArrayList<>();
    private final Set<McpMethod> served = new CopyOnWriteArraySet<>();

    void addFrom(Object bean) {
        Class<?> type = AopUtils.getTargetClass(bean);
        if (AnnotationUtils.isCandidateClass(type, McpTool.class) && !isKnown(type)) {
            for (Method method :
                    ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS)) {
                add(method, bean);
            }
        }
    }

    // A prototype bean comes by again and again.
    private boolean isKnown(Class<?> type) {
        return declared.stream().anyMatch(known -> AopUtils.getTargetClass(known.bean()) == type);
    }

    private void add(Method method, Object bean) {
        McpTool tool = method.getAnnotation(McpTool.class);
        if (tool != null) {
            declared.add(new McpMethod(McpMethod.TOOL, name(tool.name(), method), tool.description(), method, bean));
        }
        if (AnnotationUtils.findAnnotation(method, Tool.class) != null) {
            declared.add(new McpMethod(
                    McpMethod.TOOL, ToolUtils.getToolName(method), ToolUtils.getToolDescription(method), method, bean));
        }
        McpPrompt prompt = method.getAnnotation(McpPrompt.class);
        if (prompt != null) {
            declared.add(
                    new McpMethod(McpMethod.PROMPT, name(prompt.name(), method), prompt.description(), method, bean));
        }
        McpResource resource = method.getAnnotation(McpResource.class);
        if (resource != null && !resource.uri().isEmpty()) {
            McpMethod found = new McpMethod(McpMethod.RESOURCE, resource.uri(), resource.description(), method, bean);
            declared.add(found);
            served.add(found);
        }
        McpComplete completion = method.getAnnotation(McpComplete.class);
        if (completion != null) {
            String completed = completion.prompt().isEmpty() ? completion.uri() : completion.prompt();
            declared.add(new McpMethod(McpMethod.COMPLETION, completed, "", method, bean));
        }
    }

    /** Every method that may be behind a resource or a completion. */
    List<McpMethod> named(String call, String name) {
        return declared.stream()
                .filter(method -> method.call().equals(call) && method.name().equals(name))
                .toList();
    }

    private static String name(String given, Method method) {
        return StringUtils.hasText(given) ? given : method.getName();
    }

    /** The method behind a specification, if there is one. A name is not enough: a {@code @Tool} need not be served. */
    @Nullable
    McpMethod serve(String call, String name, @Nullable String description) {
        McpMethod found = declared.stream()
                .filter(method -> method.call().equals(call)
                        && method.name().equals(name)
                        && method.description().equals(requireNonNullElse(description, "")))
                .findFirst()
                .orElse(null);
        if (found != null) {
            served.add(found);
        }
        return found;
    }

    /** Null unless exactly one method answers this call. */
    @Nullable
    McpMethod calledBy(String call, String name) {
        List<McpMethod> found = served.stream()
                .filter(method -> method.call().equals(call)
                        && (call.equals(McpMethod.RESOURCE)
                                ? new DefaultMcpUriTemplateManager(method.name()).matches(name)
                                : method.name().equals(name)))
                .toList();
        return found.size() == 1 ? found.get(0) : null;
    }
}
