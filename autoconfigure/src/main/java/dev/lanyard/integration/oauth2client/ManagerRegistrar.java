package dev.lanyard.integration.oauth2client;

import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClientManager;
import org.springframework.util.ClassUtils;

/**
 * Puts the {@link SessionClientManager} before the application's one manager. It comes this late because Spring Security
 * defines its own only where it finds none.
 */
final class ManagerRegistrar implements BeanFactoryPostProcessor {
    private static final String NAME = "lanyardAuthorizedClientManager";
    private static final String TOKEN_RELAY =
            "org.springframework.cloud.gateway.server.mvc.filter.TokenRelayFilterFunctions";

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
        String[] others = beans.getBeanNamesForType(OAuth2AuthorizedClientManager.class, true, false);
        // An application without a manager gets none, unless its gateway will look for one.
        boolean wanted = others.length == 0
                ? ClassUtils.isPresent(TOKEN_RELAY, beans.getBeanClassLoader())
                : others.length == 1 && beans.containsBeanDefinition(others[0]);
        if (!wanted || beans.containsBeanDefinition(NAME) || !(beans instanceof BeanDefinitionRegistry registry)) {
            return;
        }
        for (String other : others) {
            beans.getBeanDefinition(other).setPrimary(false);
        }
        RootBeanDefinition manager = new RootBeanDefinition(SessionClientManager.class);
        manager.getConstructorArgumentValues().addIndexedArgumentValue(0, others.length == 0 ? "" : others[0]);
        manager.setAutowireMode(AbstractBeanDefinition.AUTOWIRE_CONSTRUCTOR);
        manager.setPrimary(true);
        registry.registerBeanDefinition(NAME, manager);
    }
}
