/** Making Lanyard's own filter chain cheap. */
@NullMarked
package dev.lanyard.chain;

import org.jspecify.annotations.NullMarked;
