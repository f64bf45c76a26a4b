package dev.lanyard.integration.mcp;

import dev.lanyard.guard.HandlerGuard;
import dev.lanyard.methodsecurity.UnproxiedHandlers;
import dev.lanyard.refusal.RefusalHandler;
import dev.lanyard.support.Deferred;
import dev.lanyard.support.SecurityContexts;
import org.springframework.ai.mcp.annotation.McpTool;
import org.springframework.ai.mcp.server.webmvc.transport.WebMvcStatelessServerTransport;
import org.springframework.ai.tool.annotation.Tool;
import org.springframework.aop.Advisor;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Role;

/** Ties the calls of an MCP server to their callers, where the application has Spring AI's server for Spring MVC. */
@AutoConfiguration(afterName = "dev.lanyard.autoconfigure.LanyardAutoConfiguration")
@ConditionalOnClass({McpTool.class, Tool.class, WebMvcStatelessServerTransport.class})
@ConditionalOnBean(HandlerGuard.class)
public final class LanyardMcpAutoConfiguration {
    LanyardMcpAutoConfiguration() {}

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static Advisor lanyardMcpUserAdvisor(BeanFactory beans) {
        return new UserAdvisor(Deferred.of(() -> SecurityContexts.strategy(beans)), beans);
    }

    @Bean
    static McpBeans lanyardMcpBeans(BeanFactory beans) {
        McpMethods methods = new McpMethods();
        UnproxiedHandlers security = new UnproxiedHandlers(beans);
        return new McpBeans(
                methods,
                new Specifications(methods, security),
                new CallGuard(
                        methods,
                        security,
                        Deferred.of(() -> beans.getBean(RefusalHandler.class)),
                        Deferred.of(() -> SecurityContexts.strategy(beans)),
                        beans));
    }
}
