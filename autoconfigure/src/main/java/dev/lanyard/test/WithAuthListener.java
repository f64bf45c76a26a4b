package dev.lanyard.test;

import dev.lanyard.AuthInfo;
import dev.lanyard.authentication.AuthenticationFactory;
import dev.lanyard.support.Json;
import dev.lanyard.support.SecurityContexts;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.security.test.context.TestSecurityContextHolder;
import org.springframework.test.context.TestContext;
import org.springframework.test.context.TestContextAnnotationUtils;
import org.springframework.test.context.support.AbstractTestExecutionListener;
import org.springframework.util.Assert;
import org.springframework.util.ClassUtils;
import org.springframework.util.function.SingletonSupplier;

/** Makes the user of {@link WithAuth}, else the {@link SuiteUser}, current on the test's thread. */
final class WithAuthListener extends AbstractTestExecutionListener {

    private static final String SIGNED_IN = WithAuthListener.class.getName();
    private static final ThreadLocal<AuthInfo> USER = new ThreadLocal<>();
    private static final boolean SECURITY_TEST = ClassUtils.isPresent(
            "org.springframework.security.test.context.TestSecurityContextHolder",
            WithAuthListener.class.getClassLoader());

    static @Nullable AuthInfo currentUser() {
        return USER.get();
    }

    /** Just after Spring Security's own listener. */
    @Override
    public int getOrder() {
        return 10_100;
    }

    @Override
    public void beforeTestMethod(TestContext test) {
        WithAuth annotation = AnnotatedElementUtils.findMergedAnnotation(test.getTestMethod(), WithAuth.class);
        if (annotation == null) {
            annotation = TestContextAnnotationUtils.findMergedAnnotation(test.getTestClass(), WithAuth.class);
        }
        if (annotation != null) {
            AuthInfo user = TestIssuer.of(test.getApplicationContext()).userOf(read(annotation));
            USER.set(user);
            makeCurrent(user, test);
        } else if (test.hasApplicationContext()) {
            ApplicationContext context = test.getApplicationContext();
            TestUser suites = SuiteUser.of(context);
            if (suites != null
                    && SecurityContexts.strategy(context).getContext().getAuthentication() == null) {
                makeCurrent(TestIssuer.of(context).userOf(suites), test);
            }
        }
    }

    private static void makeCurrent(AuthInfo user, TestContext test) {
        ApplicationContext context = test.getApplicationContext();
        test.setAttribute(SIGNED_IN, true);
        if (SECURITY_TEST) {
            // Otherwise Spring Security's test support copies the user into every request, excepted routes included.
            TestSecurityContextHolder.setContext(new SecurityContextImpl());
        }
        // Deferred, so that a test can first stub the beans of the mapping.
        SecurityContexts.strategy(context)
                .setDeferredContext(
                        SingletonSupplier.<SecurityContext>of(
                                () -> new SecurityContextImpl(context.getBean(AuthenticationFactory.class)
                                        .of(user, AuthenticationFactory.APPLICATION)))::obtain);
    }

    @Override
    public void afterTestMethod(TestContext test) {
        if (test.removeAttribute(SIGNED_IN) != null) {
            USER.remove();
            SecurityContexts.strategy(test.getApplicationContext()).clearContext();
        }
    }

    private static TestUser read(WithAuth annotation) {
        Map<String, Object> claims = Json.parse(annotation.claims());
        Assert.notNull(claims, () -> "The claims of @WithAuth are not a JSON object: " + annotation.claims());
        TestUser user = TestUser.named(annotation.username())
                .scopes(annotation.scopes())
                .roles(annotation.roles())
                .claims(claims);
        return annotation.issuer().isEmpty() ? user : user.issuer(annotation.issuer());
    }
}
