package dev.lanyard.integration.mcp;

import dev.lanyard.credential.UserParameters;
import dev.lanyard.methodsecurity.MethodRulePointcut;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.List;
import java.util.function.Supplier;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.mcp.annotation.McpPrompt;
import org.springframework.ai.mcp.annotation.McpTool;
import org.springframework.ai.tool.annotation.Tool;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.support.AopUtils;
import org.springframework.aop.support.StaticMethodMatcherPointcutAdvisor;
import org.springframework.core.MethodParameter;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.security.authorization.method.AuthorizationInterceptorsOrder;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/** Fills in the user parameters of tools and prompts, which Spring AI leaves null. It has no argument resolvers. */
final class UserAdvisor extends StaticMethodMatcherPointcutAdvisor {
    private static final long serialVersionUID = 1;
    private static final List<Class<? extends Annotation>> MAPPINGS =
            List.of(McpTool.class, Tool.class, McpPrompt.class);

    UserAdvisor(Supplier<SecurityContextHolderStrategy> contexts) {
        super((MethodInterceptor) call -> fill(call, contexts.get().getContext().getAuthentication()));
        // Before method security, whose expressions may name the parameter.
        setOrder(AuthorizationInterceptorsOrder.PRE_FILTER.getOrder() - 1);
    }

    /** Whether a call to this method of this bean gets its user. */
    static boolean advises(Method method, Object bean) {
        return bean instanceof Advised proxy && MethodRulePointcut.canIntercept(method, AopUtils.getTargetClass(proxy));
    }

    @Override
    public boolean matches(Method method, Class<?> type) {
        if (method.getParameterCount() == 0
                || McpMethod.userParametersOf(method).isEmpty()) {
            return false;
        }
        Method own = AopUtils.getMostSpecificMethod(method, type);
        return MAPPINGS.stream().anyMatch(mapping -> AnnotationUtils.findAnnotation(own, mapping) != null)
                && MethodRulePointcut.canIntercept(own, type);
    }

    /** A user that the application passes in a direct call stays. */
    private static @Nullable Object fill(MethodInvocation call, @Nullable Authentication caller) throws Throwable {
        @Nullable Object[] arguments = call.getArguments();
        for (MethodParameter parameter : McpMethod.userParametersOf(call.getMethod())) {
            if (arguments[parameter.getParameterIndex()] == null) {
                arguments[parameter.getParameterIndex()] = valueOf(parameter, caller);
            }
        }
        return call.proceed();
    }

    static @Nullable Object valueOf(MethodParameter parameter, @Nullable Authentication caller) {
        return UserParameters.isUser(parameter)
                ? UserParameters.user(parameter, caller)
                : UserParameters.principal(parameter, caller);
    }
}
