package dev.lanyard.integration.oauth2client;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.security.oauth2.client.web.method.annotation.OAuth2AuthorizedClientArgumentResolver;
import org.springframework.web.method.support.HandlerMethodArgumentResolver;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter;

/** Puts the {@link AuthorizedClientResolver} before Spring Security's resolver. */
record ResolverRegistrar(SessionClients sessions) implements BeanPostProcessor {
    private static final String MANAGER = "authorizedClientManager";

    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        if (bean instanceof RequestMappingHandlerAdapter adapter) {
            List<HandlerMethodArgumentResolver> others = new ArrayList<>();
            for (HandlerMethodArgumentResolver resolver : requireNonNullElse(
                    adapter.getCustomArgumentResolvers(), List.<HandlerMethodArgumentResolver>of())) {
                if (!(resolver instanceof OAuth2AuthorizedClientArgumentResolver) || restoreManager(resolver)) {
                    others.add(resolver);
                }
            }
            List<HandlerMethodArgumentResolver> all = new ArrayList<>(others);
            all.add(0, new AuthorizedClientResolver(sessions, others));
            adapter.setCustomArgumentResolvers(all);
        }
        return bean;
    }

    /**
     * Gives Spring's resolver the manager that it would have without Lanyard, and returns whether there is one. Spring
     * Security's test support reads the same field, and works with no other manager than the default.
     */
    private static boolean restoreManager(HandlerMethodArgumentResolver resolver) {
        DirectFieldAccessor fields = new DirectFieldAccessor(resolver);
        if (fields.isReadableProperty(MANAGER)
                && fields.getPropertyValue(MANAGER) instanceof SessionClientManager ours) {
            ours.other().ifPresent(other -> fields.setPropertyValue(MANAGER, other));
            return ours.other().isPresent();
        }
        return true;
    }
}
