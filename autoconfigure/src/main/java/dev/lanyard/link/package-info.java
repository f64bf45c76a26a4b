/** Telling templates whether the current user may follow a link. */
@NullMarked
package dev.lanyard.link;

import org.jspecify.annotations.NullMarked;
