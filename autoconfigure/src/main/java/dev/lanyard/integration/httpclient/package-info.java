/** Tokens on Spring's HTTP clients. */
@NullMarked
package dev.lanyard.integration.httpclient;

import org.jspecify.annotations.NullMarked;
