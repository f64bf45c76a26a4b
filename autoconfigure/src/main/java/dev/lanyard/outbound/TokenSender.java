package dev.lanyard.outbound;

import dev.lanyard.support.WebOrigin;
import java.util.Set;

/** Something that adds tokens to outgoing requests. */
public interface TokenSender {
    /** A request attribute. Its {@code AtomicBoolean} is set when a redirect makes a 401 say nothing about the token. */
    String REDIRECTED = TokenSender.class.getName() + ".redirected";

    /** The only origins that may see those tokens. */
    Set<WebOrigin> targets();
}
