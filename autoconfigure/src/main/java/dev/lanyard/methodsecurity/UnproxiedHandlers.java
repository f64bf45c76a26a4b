package dev.lanyard.methodsecurity;

import dev.lanyard.handler.HandlerTarget;
import dev.lanyard.handler.HandlerUnwrapper;
import dev.lanyard.handler.SecurityAnnotations;
import dev.lanyard.support.Deferred;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.Advisor;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.objenesis.SpringObjenesis;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.access.prepost.PostAuthorize;
import org.springframework.security.access.prepost.PostFilter;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.access.prepost.PreFilter;
import org.springframework.security.authorization.method.AuthorizationAdvisor;
import org.springframework.security.authorization.method.AuthorizationManagerBeforeMethodInterceptor;
import org.springframework.security.authorization.method.HandleAuthorizationDenied;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.context.request.async.WebAsyncUtils;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.HandlerInterceptor;

/** Applies method security to the handlers that no proxy intercepts, such as final methods, before they run. */
public final class UnproxiedHandlers implements HandlerInterceptor {

    static final String SECURED = "securedAuthorizationMethodInterceptor";
    static final String JSR_250 = "jsr250AuthorizationMethodInterceptor";
    private static final List<String> CHECKS =
            List.of("lanyardPermissionAdvisor", "preAuthorizeAuthorizationMethodInterceptor", SECURED, JSR_250);

    private final BeanFactory beans;

    private final Supplier<List<HandlerUnwrapper>> unwrappers;
    private final Supplier<List<AuthorizationAdvisor>> advisors;
    private final Map<HandlerTarget, Boolean> needingAProxy = new ConcurrentHashMap<>();
    private final Map<HandlerTarget, Boolean> checked = new ConcurrentHashMap<>();
    private final Map<Class<?>, Object> standIns = new ConcurrentHashMap<>();

    public UnproxiedHandlers(BeanFactory beans) {
        this.beans = beans;
        this.advisors = Deferred.of(() -> CHECKS.stream()
                .filter(beans::containsBean)
                .map(beans::getBean)
                .filter(AuthorizationAdvisor.class::isInstance)
                .map(AuthorizationAdvisor.class::cast)
                .toList());
        this.unwrappers = SingletonSupplier.of(
                () -> beans.getBeanProvider(HandlerUnwrapper.class).stream().toList());
    }

    @Override
    public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler) {
        if (handler instanceof HandlerMethod method) {
            HandlerTarget target = HandlerTarget.of(method);
            if (isChecked(target) && !WebAsyncUtils.getAsyncManager(request).hasConcurrentResult()) {
                check(target, method.getBean());
            }
        } else {
            check(HandlerTarget.of(handler), handler);
            unwrappers.get().stream()
                    .map(unwrapper -> unwrapper.unwrap(handler))
                    .filter(Objects::nonNull)
                    .forEach(inner -> check(inner, null));
        }
        return true;
    }

    /**
     * Throws Spring Security's exceptions, as a proxy would. A target without a method must pass for all of its entry methods.
     *
     * @param instance null where it is out of reach, as a servlet is
     */
    public void check(HandlerTarget target, @Nullable Object instance) {
        if (!isChecked(target)) {
            return;
        }
        Method method = target.method();
        if (method == null) {
            target.entryMethods().forEach(entry -> check(entry, instance));
            return;
        }
        if (needingAProxy.computeIfAbsent(target, this::needsAProxy)
                && (instance == null || !MethodRulePointcut.checksExpressions(method, instance))) {
            throw new AccessDeniedException(target + " has no proxy, so its method security cannot be checked");
        }
        for (AuthorizationAdvisor advisor : advisors.get()) {
            Predicate<Advisor> same = other -> other.getAdvice().equals(advisor.getAdvice());
            if (instance == null || !MethodRulePointcut.passesThrough(same, method, instance)) {
                rehearse(
                        advisor,
                        new Rehearsal(method, target.type().isInstance(instance) ? instance : standIn(target.type())));
            }
        }
    }

    /**
     * Throws what a call would, as far as that can be told without its arguments and its result. This is no check: the
     * call must still pass one.
     */
    public void foresee(HandlerTarget target, Object instance) {
        Method method = target.method();
        if (method == null || !isChecked(target) || hasAnnotation(target, HandleAuthorizationDenied.class)) {
            return;
        }
        boolean readsArguments = annotationsOf(target)
                .flatMap(annotations -> annotations.stream(PreAuthorize.class))
                .anyMatch(UnproxiedHandlers::mayReadArguments);
        Object bean = target.type().isInstance(instance) ? instance : standIn(target.type());
        advisors.get().stream()
                .filter(advisor -> !readsArguments || MethodRulePointcut.isOurs(advisor))
                .forEach(advisor -> rehearse(advisor, new Rehearsal(method, bean)));
    }

    private static boolean hasAnnotation(HandlerTarget target, Class<? extends Annotation> type) {
        return annotationsOf(target).anyMatch(annotations -> annotations.isPresent(type));
    }

    private static Stream<MergedAnnotations> annotationsOf(HandlerTarget target) {
        return target.elements().stream()
                .map(element -> MergedAnnotations.from(element, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY));
    }

    /** Most handlers have no method security, and this is all that they pay for it. */
    private boolean isChecked(HandlerTarget target) {
        return checked.computeIfAbsent(
                target,
                key -> SecurityAnnotations.occurIn(key.type())
                        && (key.method() == null
                                || !MethodRule.of(key).isEmpty()
                                || needsAProxy(key)
                                || key.elements().stream()
                                        .anyMatch(element ->
                                                AnnotatedElementUtils.hasAnnotation(element, PreAuthorize.class))));
    }

    // Spring Security learns a call's class from an instance. This one is never called.
    private Object standIn(Class<?> type) {
        return standIns.computeIfAbsent(type, new SpringObjenesis()::newInstance);
    }

    /** Whether an expression is about the arguments or the result, which only a proxy or AspectJ gets to see. */
    public boolean needsAProxy(HandlerTarget target) {
        return !isWoven()
                && annotationsOf(target)
                        .anyMatch(annotations -> Stream.of(PostAuthorize.class, PreFilter.class, PostFilter.class)
                                        .anyMatch(annotations::isPresent)
                                || annotations.stream(PreAuthorize.class)
                                        .anyMatch(UnproxiedHandlers::mayReadArguments));
    }

    /** Whether AspectJ, and no proxy, applies Spring Security's annotations. */
    public boolean isWoven() {
        return beans.containsBean("preAuthorizeAspect$0");
    }

    // Braces make it a template, which another annotation can fill with a reference to an argument.
    private static boolean mayReadArguments(MergedAnnotation<PreAuthorize> annotation) {
        return annotation
                .getString("value")
                .chars()
                .anyMatch(c -> c == '#' || (c == '{' && annotation.isMetaPresent()));
    }

    private void rehearse(AuthorizationAdvisor advisor, Rehearsal call) {
        if (isWoven() && !(advisor instanceof AuthorizationManagerBeforeMethodInterceptor)) {
            return;
        }
        try {
            // A denial handler answers in place of the method, which cannot be done from here.
            if (advisor.invoke(call) != Rehearsal.ALLOWED) {
                throw new AccessDeniedException("Access Denied");
            }
        } catch (RuntimeException | Error e) {
            throw e;
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }
}
