package dev.lanyard.checkup;

import dev.lanyard.AuthExcepted;
import dev.lanyard.AuthOptional;
import dev.lanyard.AuthRequired;
import dev.lanyard.LoginRedirect;
import dev.lanyard.RateLimit;
import dev.lanyard.RequirePermission;
import dev.lanyard.SecondCredential;
import dev.lanyard.StepUp;
import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.handler.SecurityAnnotations;
import dev.lanyard.methodsecurity.EntryPoints;
import dev.lanyard.methodsecurity.MethodRule;
import dev.lanyard.methodsecurity.MethodRulePointcut;
import dev.lanyard.methodsecurity.UnproxiedHandlers;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.security.access.annotation.Secured;
import org.springframework.security.access.prepost.PostAuthorize;
import org.springframework.security.access.prepost.PostFilter;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.access.prepost.PreFilter;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Finds security annotations that have no effect where they stand. */
public final class AnnotationCheck implements Check {

    private static final List<String> OPENING = names(AuthExcepted.class, AuthOptional.class);
    private static final List<String> CLOSING = names(AuthRequired.class, LoginRedirect.class, StepUp.class);
    private static final List<String> EXPRESSIONS =
            names(PreAuthorize.class, PostAuthorize.class, PreFilter.class, PostFilter.class);
    private static final List<String> RULES = Stream.of(
                    CLOSING, names(RequirePermission.class, Secured.class), SecurityAnnotations.JSR_250)
            .flatMap(List::stream)
            .toList();
    private static final String NO_EFFECT = "annotation-without-effect";

    private final ConfigurableListableBeanFactory beans;
    private final UnproxiedHandlers unproxied;
    private final boolean jerseyIsGuarded;

    public AnnotationCheck(ConfigurableListableBeanFactory beans, boolean jerseyIsGuarded) {
        this.beans = beans;
        this.unproxied = new UnproxiedHandlers(beans);
        this.jerseyIsGuarded = jerseyIsGuarded;
    }

    @Override
    public List<Finding> run() {
        List<Finding> findings = new ArrayList<>();
        beans.getBeanNamesIterator().forEachRemaining(name -> {
            Object singleton = beans.getSingleton(name);
            Object bean = singleton instanceof FactoryBean<?> ? null : singleton;
            Class<?> type = bean != null ? AopProxyUtils.ultimateTargetClass(bean) : typeOf(name);
            if (type != null && SecurityAnnotations.occurIn(type) && !isMock(bean)) {
                findings.addAll(check(ClassUtils.getUserClass(type), bean));
            }
        });
        return findings;
    }

    /** A test's mock has its class's annotations and no proxy, but also none of its code. */
    private static boolean isMock(@Nullable Object bean) {
        String mockito = "org.mockito.internal.util.MockUtil";
        Method isMock = bean != null && ClassUtils.isPresent(mockito, null)
                ? ReflectionUtils.findMethod(ClassUtils.resolveClassName(mockito, null), "isMock", Object.class)
                : null;
        return isMock != null && Objects.equals(ReflectionUtils.invokeMethod(isMock, null, bean), true);
    }

    private @Nullable Class<?> typeOf(String name) {
        return beans.containsBeanDefinition(name)
                        && !beans.getBeanDefinition(name).isAbstract()
                ? beans.getType(name, false)
                : null;
    }

    /** The bean is null where it has not been made yet. */
    public List<Finding> check(Class<?> type, @Nullable Object bean) {
        List<Method> methods =
                List.of(ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS));
        List<Finding> findings = new ArrayList<>();
        boolean hasHandlers = !EntryPoints.isRoute(type)
                && methods.stream().anyMatch(method -> EntryPoints.isMvcHandler(new HandlerTarget(method, type)));
        if (methods.stream().anyMatch(AnnotationCheck::makesRoutes)) {
            methods.stream()
                    .filter(method -> EntryPoints.isHandlerFunction(method) && SecurityAnnotations.occurOn(method))
                    .map(method -> new HandlerTarget(method, type))
                    .forEach(target -> findings.add(new Finding(
                            NO_EFFECT,
                            subject(target),
                            target.toString(),
                            "Its own class routes to it, and no proxy sees such a call. It runs for everybody, whatever its annotations say.",
                            "Move the method to another bean, or its annotations to the @Bean method.")));
        }
        if (!hasHandlers) {
            HandlerTarget whole = new HandlerTarget(null, type);
            findings.addAll(onlyForHandlers(
                    whole,
                    type,
                    EntryPoints.isMvcHandler(type),
                    EntryPoints.isRoute(type) || methods.stream().anyMatch(this::isGuardedResource)));
            if (methods.stream().anyMatch(EntryPoints::isBeanFactory)
                    && methods.stream().noneMatch(AnnotationCheck::makesRoutes)
                    && methods.stream()
                            .allMatch(method -> MethodRule.of(new HandlerTarget(method, type))
                                    .isEmpty())) {
                findings.addAll(onAFactory(whole, type));
            }
        }
        for (Method method : methods) {
            findings.addAll(check(new HandlerTarget(method, type), method, bean));
        }
        return findings;
    }

    private List<Finding> check(HandlerTarget target, Method method, @Nullable Object bean) {
        boolean handler = EntryPoints.isMvcHandler(target) && !EntryPoints.isRoute(target.type());
        boolean resource = isGuardedResource(method) || (EntryPoints.isRoute(target.type()) && target.isEntryMethod());
        List<Finding> findings = new ArrayList<>();
        if (!handler) {
            // An opening annotation also serves to take one method out of its class's @AuthRequired.
            boolean lifts = !present(target.type(), CLOSING).isEmpty();
            findings.addAll(onlyForHandlers(target, method, lifts, resource));
        }
        if (EntryPoints.isBeanFactory(method)) {
            findings.addAll(makesRoutes(method) ? List.of() : onAFactory(target, method));
        } else {
            boolean expressions = isIntercepted(MethodRulePointcut::checksExpressions, method, target.type(), bean);
            if ((handler || resource) && !expressions && unproxied.needsAProxy(target)) {
                findings.add(new Finding(
                        "admits-nobody",
                        subject(target),
                        target.toString(),
                        "No proxy can see this handler's arguments or result, which its method security needs. It refuses everybody.",
                        "Make the method and its class neither final, private nor static."));
            } else if (!handler && !resource && escapesItsProxy(target, method, bean, expressions)) {
                findings.add(
                        new Finding(
                                NO_EFFECT,
                                subject(target),
                                target.toString(),
                                "No proxy intercepts this method, so it runs for everybody, whatever its annotations say.",
                                "Make the method and its class neither final, private nor static, and let Spring create the bean."));
            }
        }
        return findings;
    }

    private boolean escapesItsProxy(HandlerTarget target, Method method, @Nullable Object bean, boolean expressions) {
        return (hasExpression(target, method) && !expressions)
                || (hasRule(target, method)
                        && !isIntercepted(MethodRulePointcut::checksRule, method, target.type(), bean));
    }

    private boolean isGuardedResource(Method method) {
        return jerseyIsGuarded && EntryPoints.isJaxRsResource(method);
    }

    private static boolean makesRoutes(Method method) {
        return method.getReturnType().getName().equals("org.springframework.web.servlet.function.RouterFunction");
    }

    private static boolean isIntercepted(
            BiPredicate<Method, Object> checks, Method method, Class<?> type, @Nullable Object bean) {
        if (bean == null) {
            return MethodRulePointcut.canIntercept(method, type);
        }
        // What a JDK proxy's interfaces leave out cannot be called from outside at all.
        boolean hidden = AopUtils.isJdkDynamicProxy(bean)
                && Modifier.isPublic(method.getModifiers())
                && ReflectionUtils.findMethod(bean.getClass(), method.getName(), method.getParameterTypes()) == null;
        return hidden || checks.test(method, bean);
    }

    private boolean hasExpression(HandlerTarget target, Method method) {
        return !unproxied.isWoven()
                && (!present(method, EXPRESSIONS).isEmpty()
                        || (isReachable(target, method)
                                && !present(target.type(), EXPRESSIONS).isEmpty()));
    }

    private static boolean hasRule(HandlerTarget target, Method method) {
        return (!present(method, RULES).isEmpty() || isReachable(target, method))
                && !MethodRule.of(target).isEmpty();
    }

    /** A class's annotation is not meant for its private helpers, nor for what it inherits from a library. */
    private static boolean isReachable(HandlerTarget target, Method method) {
        return (method.getModifiers() & (Modifier.PRIVATE | Modifier.STATIC)) == 0
                && (method.getDeclaringClass() == target.type()
                        || SecurityAnnotations.occurIn(method.getDeclaringClass()));
    }

    private static List<Finding> onlyForHandlers(
            HandlerTarget target, AnnotatedElement element, boolean mayOpen, boolean isRoute) {
        List<Finding> findings = new ArrayList<>();
        if (!mayOpen) {
            present(element, OPENING)
                    .forEach(name -> findings.add(noEffect(
                            target,
                            name,
                            "It opens only Spring MVC's handlers. Here the policy of the route that leads to this code applies.",
                            "Remove it, and list the route in lanyard.except-routes or lanyard.optional-routes.")));
        }
        present(element, isRoute ? names(RateLimit.class) : names(RateLimit.class, SecondCredential.class))
                .forEach(name -> findings.add(noEffect(
                        target,
                        name,
                        "It works only on a controller's handler methods, so nothing is checked here.",
                        "Move it to the handler that leads to this code.")));
        return findings;
    }

    private static List<Finding> onAFactory(HandlerTarget target, AnnotatedElement element) {
        return present(element, RULES).stream()
                .map(name -> noEffect(
                        target,
                        name,
                        "On a @Bean method or its class, it protects only a RouterFunction.",
                        "Move it to the bean's own class or methods."))
                .toList();
    }

    private static Finding noEffect(HandlerTarget target, String annotation, String effect, String fix) {
        return new Finding(
                NO_EFFECT, subject(target) + "@" + annotation, "@" + annotation + " on " + target, effect, fix);
    }

    private static String subject(HandlerTarget target) {
        return ClassUtils.getShortName(target.type())
                + (target.method() == null ? "" : "." + target.method().getName());
    }

    private static List<String> names(Class<?>... annotations) {
        return Stream.of(annotations).map(Class::getName).toList();
    }

    private static List<String> present(AnnotatedElement element, List<String> names) {
        MergedAnnotations annotations =
                MergedAnnotations.from(element, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY);
        return names.stream()
                .filter(annotations::isPresent)
                .map(ClassUtils::getShortName)
                .toList();
    }
}
