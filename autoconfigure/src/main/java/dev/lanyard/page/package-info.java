/** The pages that a browser is shown. */
@NullMarked
package dev.lanyard.page;

import org.jspecify.annotations.NullMarked;
