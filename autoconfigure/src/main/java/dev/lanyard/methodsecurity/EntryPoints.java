package dev.lanyard.methodsecurity;

import dev.lanyard.handler.HandlerTarget;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.beans.factory.Aware;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.CommandLineRunner;
import org.springframework.context.ApplicationListener;
import org.springframework.context.Lifecycle;
import org.springframework.context.Phased;
import org.springframework.context.annotation.Bean;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.ReflectionUtils;

/** Tells who calls a bean's method: a web framework, another transport, the container or the application itself. */
public final class EntryPoints {

    // By name, since most of these libraries are optional.
    private static final Set<String> MVC_MAPPINGS = Set.of(
            "org.springframework.web.bind.annotation.RequestMapping",
            "org.springframework.web.service.annotation.HttpExchange");
    private static final Set<String> JAX_RS_MAPPINGS = Set.of("jakarta.ws.rs.HttpMethod", "jakarta.ws.rs.Path");
    private static final Set<String> OTHER_MAPPINGS = Set.of(
            "org.springframework.graphql.data.method.annotation.SchemaMapping",
            "org.springframework.graphql.data.method.annotation.BatchMapping",
            "org.springframework.graphql.data.federation.EntityMapping",
            "org.springframework.messaging.handler.annotation.MessageMapping",
            "org.springframework.messaging.simp.annotation.SubscribeMapping",
            "org.springframework.ai.tool.annotation.Tool",
            "org.springframework.ai.mcp.annotation.McpTool",
            "org.springframework.ai.mcp.annotation.McpResource",
            "org.springframework.ai.mcp.annotation.McpComplete",
            "org.springframework.ai.mcp.annotation.McpPrompt");
    private static final Set<String> CALLBACKS = Set.of(
            "org.springframework.context.event.EventListener",
            "org.springframework.scheduling.annotation.Scheduled",
            "org.springframework.scheduling.annotation.Schedules",
            "org.springframework.graphql.data.method.annotation.GraphQlExceptionHandler",
            "org.springframework.messaging.handler.annotation.MessageExceptionHandler",
            "jakarta.annotation.PostConstruct",
            "jakarta.annotation.PreDestroy");
    private static final List<Class<?>> CALLBACK_INTERFACES = List.of(
            Aware.class,
            InitializingBean.class,
            DisposableBean.class,
            SmartInitializingSingleton.class,
            FactoryBean.class,
            Lifecycle.class,
            Phased.class,
            Ordered.class,
            ApplicationListener.class,
            ApplicationRunner.class,
            CommandLineRunner.class,
            AutoCloseable.class);
    private static final Set<String> MVC_HANDLER_TYPES =
            Set.of("org.springframework.web.HttpRequestHandler", "org.springframework.web.servlet.mvc.Controller");
    private static final Set<String> OTHER_HANDLER_TYPES =
            Set.of("jakarta.servlet.Servlet", "org.springframework.web.socket.WebSocketHandler");

    private EntryPoints() {}

    /** A handler method of Spring MVC, or the method by which it calls a whole object. */
    public static boolean isMvcHandler(HandlerTarget target) {
        Method method = target.implementation();
        return method != null
                && (isMvcHandler(method, target.type()) || (isMvcHandler(target.type()) && target.isEntryMethod()));
    }

    /** A service may share an interface with a controller. So may an HTTP client, whose server does the checking. */
    private static boolean isMvcHandler(Method method, Class<?> type) {
        return isAnnotated(method, MVC_MAPPINGS)
                && (Proxy.isProxyClass(type)
                        || type.isInterface()
                        || MergedAnnotations.from(type, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY).stream()
                                .anyMatch(annotation -> annotation
                                        .getType()
                                        .getName()
                                        .matches("org\\.springframework\\..*Controller(Endpoint)?")));
    }

    /** Whether requests alone reach it, each of which Lanyard checks before it does. */
    static boolean isOnlyARoute(HandlerTarget target) {
        Method method = target.implementation();
        return method != null
                && ((isMvcHandler(method, target.type()) && !isAnnotated(method, OTHER_MAPPINGS))
                        || (isRoute(target.type()) && target.isEntryMethod()));
    }

    public static boolean isJaxRsResource(Method method) {
        return isAnnotated(method, JAX_RS_MAPPINGS);
    }

    /** A whole object that Spring MVC calls. */
    public static boolean isMvcHandler(Class<?> type) {
        return interfacesOf(type).anyMatch(face -> MVC_HANDLER_TYPES.contains(face.getName()));
    }

    /** A whole object that is a route, which its annotations can close. */
    public static boolean isRoute(Class<?> type) {
        return isMvcHandler(type) || interfacesOf(type).anyMatch(face -> OTHER_HANDLER_TYPES.contains(face.getName()));
    }

    public static boolean isBeanFactory(Method method) {
        return MergedAnnotations.from(method, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY)
                .isPresent(Bean.class);
    }

    /**
     * Whether an annotation on the class is about this method. On a controller it is about what callers can reach, and
     * not about helpers. Nowhere is it about the container's callbacks, which run for nobody.
     */
    static boolean isCoveredByClass(Method method, Class<?> type) {
        if (isAnnotated(method, OTHER_MAPPINGS) || isJaxRsResource(method) || isHandlerFunction(method)) {
            return true;
        }
        boolean controller = isRoute(type)
                || Stream.of(ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS))
                        .anyMatch(other -> isMvcHandler(other, type) || isJaxRsResource(other));
        return !controller && !isCallback(method, type);
    }

    /** Whether the container calls it, and no user. */
    static boolean isCallback(Method method, Class<?> type) {
        return isAnnotated(method, CALLBACKS)
                || interfacesOf(type)
                        .filter(face -> face.getName()
                                        .matches("(org\\.springframework\\.(beans|boot|context|core|web)|java)\\..+")
                                && CALLBACK_INTERFACES.stream().anyMatch(callback -> callback.isAssignableFrom(face)))
                        .flatMap(face -> Stream.of(face.getMethods()))
                        .anyMatch(callback -> callback.getName().equals(method.getName())
                                && callback.getParameterCount() == method.getParameterCount());
    }

    public static boolean isHandlerFunction(Method method) {
        return Stream.of(method.getParameterTypes())
                .anyMatch(type -> type.getName().equals("org.springframework.web.servlet.function.ServerRequest"));
    }

    private static boolean isAnnotated(Method method, Set<String> names) {
        return MergedAnnotations.from(method, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY).stream()
                .anyMatch(annotation -> names.contains(annotation.getType().getName()));
    }

    private static Stream<Class<?>> interfacesOf(Class<?> type) {
        return Stream.concat(Stream.of(type.getInterfaces()), Stream.ofNullable(type.getSuperclass()))
                .flatMap(parent -> Stream.concat(Stream.of(parent), interfacesOf(parent)))
                .filter(Class::isInterface);
    }
}
