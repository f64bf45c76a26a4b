/** An OpenID provider inside the application's process. */
@NullMarked
package dev.lanyard.devtools.provider;

import org.jspecify.annotations.NullMarked;
