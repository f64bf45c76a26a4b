/** What the provider's and the console's pages share. */
@NullMarked
package dev.lanyard.devtools.web;

import org.jspecify.annotations.NullMarked;
