/** Reading a .env file. */
@NullMarked
package dev.lanyard.devtools.dotenv;

import org.jspecify.annotations.NullMarked;
