/** The pages at /.lanyard. */
@NullMarked
package dev.lanyard.devtools.console;

import org.jspecify.annotations.NullMarked;
