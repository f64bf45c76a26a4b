/** Recognizing the API keys of the settings. */
@NullMarked
package dev.lanyard.apikey;

import org.jspecify.annotations.NullMarked;
