/** Lets other apps act for a user, over standard OAuth in the style of IndieAuth. */
@NullMarked
package dev.lanyard.sample.indieauth;

import org.jspecify.annotations.NullMarked;
