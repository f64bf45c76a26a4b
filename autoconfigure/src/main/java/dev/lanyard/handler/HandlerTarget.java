package dev.lanyard.handler;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.web.method.HandlerMethod;

/**
 * The code that really runs for a handler, behind any proxy. That is where its annotations are.
 *
 * @param method null when the handler is a whole object
 */
public record HandlerTarget(@Nullable Method method, Class<?> type) {

    public static HandlerTarget of(Object handler) {
        if (handler instanceof HandlerTarget known) {
            return known;
        }
        if (!(handler instanceof HandlerMethod method)) {
            return new HandlerTarget(null, AopProxyUtils.ultimateTargetClass(handler));
        }
        Class<?> declared = method.getBeanType();
        // Until a request comes, MVC knows a bean only by its name and its declared type.
        Object bean = declared.isInterface() || Proxy.isProxyClass(declared)
                ? method.createWithResolvedBean().getBean()
                : method.getBean();
        return bean instanceof String ? new HandlerTarget(method.getMethod(), declared) : of(method.getMethod(), bean);
    }

    public static HandlerTarget of(Method method, Object bean) {
        Class<?> type = ClassUtils.getUserClass(bean);
        if (Proxy.isProxyClass(type)) {
            Class<?> target = AopProxyUtils.ultimateTargetClass(bean);
            type = method.getDeclaringClass().isAssignableFrom(target) ? target : type;
        }
        return new HandlerTarget(method, type);
    }

    /** The {@code @Bean} method that made a bean, if one did. */
    public static @Nullable HandlerTarget ofFactory(String name, ConfigurableListableBeanFactory beans) {
        Method method = beans.containsBeanDefinition(name)
                        && beans.getMergedBeanDefinition(name) instanceof RootBeanDefinition root
                ? root.getResolvedFactoryMethod()
                : null;
        return method == null ? null : new HandlerTarget(method, method.getDeclaringClass());
    }

    /** Whether Boot made a bean from its {@code spring.security} settings. */
    public static boolean isMadeByBootSecurity(String name, ConfigurableListableBeanFactory beans) {
        HandlerTarget factory = ofFactory(name, beans);
        return factory != null
                && factory.type().getName().startsWith("org.springframework.boot.security.oauth2.server.resource.");
    }

    /** The method as the type implements it. */
    public @Nullable Method implementation() {
        return method == null ? null : AopUtils.getMostSpecificMethod(method, type);
    }

    /** Whether the method is one by which Spring's web support or the servlet container calls the object. */
    public boolean isEntryMethod() {
        return method != null && declaresEntry(type, method);
    }

    private static boolean declaresEntry(@Nullable Class<?> type, Method method) {
        if (type == null) {
            return false;
        }
        boolean framework =
                type.getName().startsWith("jakarta.servlet.") || type.getName().startsWith("org.springframework.web.");
        return (framework && ReflectionUtils.findMethod(type, method.getName(), method.getParameterTypes()) != null)
                || declaresEntry(type.getSuperclass(), method)
                || Stream.of(type.getInterfaces()).anyMatch(face -> declaresEntry(face, method));
    }

    /** For a whole object, the methods by which a request enters it. */
    public List<HandlerTarget> entryMethods() {
        return Stream.of(ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS))
                .filter(each -> !Modifier.isPrivate(each.getModifiers()) && !Modifier.isStatic(each.getModifiers()))
                .map(each -> new HandlerTarget(each, type))
                .filter(HandlerTarget::isEntryMethod)
                .toList();
    }

    /** The method, if there is one, and then the type. */
    public List<AnnotatedElement> elements() {
        Method implementation = implementation();
        return implementation == null ? List.of(type) : List.of(implementation, type);
    }

    @Override
    public String toString() {
        return type.getName() + (method == null ? "" : "#" + method.getName());
    }
}
