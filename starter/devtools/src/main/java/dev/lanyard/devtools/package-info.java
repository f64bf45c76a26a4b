/** Wires development mode. Nothing in this module is public API, apart from its settings. */
@NullMarked
package dev.lanyard.devtools;

import org.jspecify.annotations.NullMarked;
