/** Internal. Keeping up with the issuers that change while the application runs. */
@NullMarked
package dev.lanyard.tenant;

import org.jspecify.annotations.NullMarked;
