/** Deciding whether this is a developer's run, and with which settings. */
@NullMarked
package dev.lanyard.devtools.mode;

import org.jspecify.annotations.NullMarked;
