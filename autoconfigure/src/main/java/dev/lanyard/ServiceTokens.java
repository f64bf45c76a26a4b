package dev.lanyard;

import org.springframework.http.client.ClientHttpRequestInterceptor;

/**
 * Gets tokens for calls to other services. Lanyard provides this bean when you define a client under
 * {@code lanyard.clients}. Tokens are fetched on first use, and cached until shortly before they expire.
 */
public interface ServiceTokens {

    /**
     * Returns an interceptor for a {@code RestClient} or {@code RestTemplate}. It adds the client's token to requests
     * for that client's hosts. After a 401, it gets a new token and sends the request once more. A request for which
     * there is no token fails with a {@link ServiceTokenException}.
     *
     * @throws IllegalArgumentException if there is no client of that name
     */
    ClientHttpRequestInterceptor interceptor(String client);

    /**
     * Returns the client's token, for a library that takes no interceptor. Ask for it before each call, and on the
     * caller's thread if the client acts for a user. Where it is sent is then up to you.
     *
     * @throws IllegalArgumentException if there is no client of that name
     * @throws ServiceTokenException if no token can be had
     */
    String token(String client);
}
