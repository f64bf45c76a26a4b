package dev.lanyard.integration.oauth2client;

import static java.util.Objects.requireNonNull;

import dev.lanyard.authentication.UserAuthentication;
import dev.lanyard.refusal.RefusalHandler;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.core.Authentication;
import org.springframework.security.oauth2.client.ClientAuthorizationRequiredException;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClient;
import org.springframework.security.oauth2.client.annotation.RegisteredOAuth2AuthorizedClient;
import org.springframework.security.oauth2.client.authentication.OAuth2AuthenticationToken;
import org.springframework.web.bind.support.WebDataBinderFactory;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.method.support.HandlerMethodArgumentResolver;
import org.springframework.web.method.support.ModelAndViewContainer;

/** Gives {@code @RegisteredOAuth2AuthorizedClient} parameters a cookie session's client, and else asks Spring's resolver. */
final class AuthorizedClientResolver implements HandlerMethodArgumentResolver {
    private final SessionClients sessions;
    private final List<HandlerMethodArgumentResolver> others;

    AuthorizedClientResolver(SessionClients sessions, List<HandlerMethodArgumentResolver> others) {
        this.sessions = sessions;
        this.others = others;
    }

    private static @Nullable RegisteredOAuth2AuthorizedClient annotationOn(MethodParameter parameter) {
        return AnnotatedElementUtils.findMergedAnnotation(
                parameter.getParameter(), RegisteredOAuth2AuthorizedClient.class);
    }

    @Override
    public boolean supportsParameter(MethodParameter parameter) {
        return parameter.getParameterType() == OAuth2AuthorizedClient.class && annotationOn(parameter) != null;
    }

    @Override
    public @Nullable Object resolveArgument(
            MethodParameter parameter,
            @Nullable ModelAndViewContainer container,
            NativeWebRequest request,
            @Nullable WebDataBinderFactory binders)
            throws Exception {
        String id = requireNonNull(annotationOn(parameter)).registrationId();
        Authentication caller = sessions.caller();
        OAuth2AuthorizedClient session = sessions.find(id.isEmpty() ? null : id, caller);
        if (session != null) {
            return session;
        }
        HandlerMethodArgumentResolver springs = others.stream()
                .filter(other -> other.supportsParameter(parameter))
                .findFirst()
                .orElse(null);
        if (springs == null) {
            sessions.requireLogin(id);
        } else if (!id.isEmpty() || caller instanceof OAuth2AuthenticationToken) {
            try {
                Object client = springs.resolveArgument(parameter, container, request, binders);
                if (client != null || !sessions.isLogin(id)) {
                    return client;
                }
            } catch (ClientAuthorizationRequiredException required) {
                if (!sessions.isLogin(id)) {
                    throw required;
                }
            }
        }
        return withoutSession(parameter, caller, request);
    }

    private static @Nullable Object withoutSession(
            MethodParameter parameter, @Nullable Authentication caller, NativeWebRequest request) {
        if (parameter.isOptional()) {
            return null;
        }
        throw UserAuthentication.isUser(caller)
                ? new AccessDeniedException("This handler needs the access token of a cookie session")
                : RefusalHandler.whyNoUser(requireNonNull(request.getNativeRequest(HttpServletRequest.class)));
    }
}
