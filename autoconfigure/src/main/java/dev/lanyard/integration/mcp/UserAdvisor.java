package dev.lanyard.integration.mcp;

import static java.util.Objects.requireNonNull;

import dev.lanyard.authentication.Principals;
import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.credential.UserParameters;
import dev.lanyard.methodsecurity.MethodRulePointcut;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.mcp.annotation.McpComplete;
import org.springframework.ai.mcp.annotation.McpPrompt;
import org.springframework.ai.mcp.annotation.McpResource;
import org.springframework.ai.mcp.annotation.McpTool;
import org.springframework.ai.tool.annotation.Tool;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.support.AopUtils;
import org.springframework.aop.support.StaticMethodMatcherPointcutAdvisor;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.core.MethodParameter;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.authorization.method.AuthorizationInterceptorsOrder;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/** Fills in the user parameters of an MCP server's methods, since Spring AI has no argument resolvers. */
final class UserAdvisor extends StaticMethodMatcherPointcutAdvisor {
    private static final long serialVersionUID = 1;
    private static final List<Class<? extends Annotation>> MAPPINGS =
            List.of(McpTool.class, Tool.class, McpPrompt.class, McpResource.class, McpComplete.class);

    UserAdvisor(Supplier<SecurityContextHolderStrategy> contexts, BeanFactory beans) {
        super((MethodInterceptor) call -> fill(call, contexts.get().getContext().getAuthentication(), beans));
        // Before method security, whose expressions may name the parameter.
        setOrder(AuthorizationInterceptorsOrder.PRE_FILTER.getOrder() - 1);
    }

    /** Whether a call to this method of this bean gets its user. */
    static boolean advises(Method method, Object bean) {
        return bean instanceof Advised proxy && MethodRulePointcut.canIntercept(method, AopUtils.getTargetClass(proxy));
    }

    @Override
    public boolean matches(Method method, Class<?> type) {
        if (method.getParameterCount() == 0) {
            return false;
        }
        Method own = AopUtils.getMostSpecificMethod(method, type);
        return MAPPINGS.stream().anyMatch(mapping -> AnnotationUtils.findAnnotation(own, mapping) != null)
                && !McpMethod.userParametersOf(own).isEmpty()
                && MethodRulePointcut.canIntercept(own, type);
    }

    /** Whatever Spring AI passes came from a client or a model. A user that the application passes itself stays. */
    private static @Nullable Object fill(MethodInvocation call, @Nullable Authentication caller, BeanFactory beans)
            throws Throwable {
        @Nullable Object[] arguments = call.getArguments();
        Method own = AopUtils.getMostSpecificMethod(
                call.getMethod(), AopUtils.getTargetClass(requireNonNull(call.getThis())));
        for (MethodParameter parameter : McpMethod.userParametersOf(own)) {
            if (arguments[parameter.getParameterIndex()] == null || !isFromApplication(call)) {
                arguments[parameter.getParameterIndex()] = valueOf(parameter, caller, beans);
            }
        }
        return call.proceed();
    }

    // Only the stack tells: Spring AI changes threads, and one tool may call another.
    private static boolean isFromApplication(MethodInvocation call) {
        if (!(call instanceof ProxyMethodInvocation proxied)) {
            return false;
        }
        String proxy = proxied.getProxy().getClass().getName();
        return StackWalker.getInstance()
                .walk(frames -> frames.map(StackWalker.StackFrame::getClassName)
                        .dropWhile(name -> !name.equals(proxy))
                        .dropWhile(proxy::equals)
                        .findFirst())
                .filter(name ->
                        !name.startsWith("org.springframework.ai.") && !name.startsWith("org.springframework.aop."))
                .isPresent();
    }

    static @Nullable Object valueOf(MethodParameter parameter, @Nullable Authentication caller, BeanFactory beans) {
        boolean annotated = UserParameters.isPrincipal(parameter);
        if (UserParameters.isUser(parameter) && (!annotated || UserParameters.isView(parameter))) {
            return UserParameters.user(parameter, caller);
        }
        return annotated ? UserParameters.principal(parameter, caller, beans) : authentication(parameter, caller);
    }

    /** For {@code Principal}, {@code Authentication} and their subtypes. */
    private static @Nullable Object authentication(MethodParameter parameter, @Nullable Authentication caller) {
        Class<?> type = parameter.nestedIfOptional().getNestedParameterType();
        Object value = null;
        if (UserAuthentication.isUser(caller)) {
            value = type.isInstance(caller) ? caller : Principals.as(caller, type);
            if (value == null && !parameter.isOptional()) {
                throw new AccessDeniedException("The caller is no " + type.getSimpleName());
            }
        } else if (!parameter.isOptional()) {
            throw UserParameters.noUser();
        }
        return parameter.getParameterType() == Optional.class ? Optional.ofNullable(value) : value;
    }
}
