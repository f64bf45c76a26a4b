package dev.lanyard.test;

import dev.lanyard.Authenticator;
import java.util.List;
import java.util.Map;
import org.springframework.aot.AotDetector;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.env.MapPropertySource;
import org.springframework.test.context.ContextConfigurationAttributes;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.ContextCustomizerFactory;
import org.springframework.test.context.MergedContextConfiguration;
import org.springframework.test.context.TestContextAnnotationUtils;

/**
 * The only way in for the test support. The Spring test framework alone loads this class: no property, profile,
 * auto-configuration or component scan leads here.
 */
final class TestSupportFactory implements ContextCustomizerFactory {

    private static final String WEB_SLICE = "org.springframework.boot.webmvc.test.autoconfigure.WebMvcTest";

    @Override
    public ContextCustomizer createContextCustomizer(
            Class<?> testClass, List<ContextConfigurationAttributes> attributes) {
        return new TestSupport(MergedAnnotations.search(MergedAnnotations.SearchStrategy.TYPE_HIERARCHY)
                .withEnclosingClasses(TestContextAnnotationUtils::searchEnclosingClass)
                .from(testClass)
                .isPresent(WEB_SLICE));
    }

    /** A record, since it is part of the key under which contexts are cached. */
    private record TestSupport(boolean webSlice) implements ContextCustomizer {

        @Override
        public void customizeContext(ConfigurableApplicationContext context, MergedContextConfiguration configuration) {
            if (webSlice) {
                // The slice has no Redis, and too little of the application for the check-up to judge.
                context.getEnvironment()
                        .getPropertySources()
                        .addFirst(new MapPropertySource(
                                "lanyardWebSlice", Map.of("lanyard.store", "memory", "lanyard.strict", "false")));
            }
            if (!AotDetector.useGeneratedArtifacts()
                    && context.getBeanFactory() instanceof BeanDefinitionRegistry registry) {
                for (Class<?> type :
                        List.of(TestIssuer.class, TestAuthenticator.class, SuiteUser.class, TestTokens.class)) {
                    RootBeanDefinition definition = new RootBeanDefinition(type);
                    definition.setLazyInit(true);
                    // A test that injects or mocks an Authenticator means the application's.
                    definition.setAutowireCandidate(!Authenticator.class.isAssignableFrom(type));
                    registry.registerBeanDefinition(type.getName(), definition);
                }
            }
        }
    }
}
