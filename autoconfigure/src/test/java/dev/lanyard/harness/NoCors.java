package dev.lanyard.harness;

import dev.lanyard.handler.MvcHandlers;
import dev.lanyard.handler.Servlets;
import dev.lanyard.origin.ApplicationCors;
import java.util.List;
import org.springframework.beans.factory.support.StaticListableBeanFactory;

/** An application without a CORS configuration. */
public final class NoCors {

    public static final ApplicationCors INSTANCE = new ApplicationCors(
            () -> new MvcHandlers(List.of(), new Servlets(null, List.of())), new StaticListableBeanFactory());

    private NoCors() {}
}
