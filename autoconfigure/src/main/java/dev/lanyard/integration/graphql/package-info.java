/** Internal. Handing the user to GraphQL controllers. */
@NullMarked
package dev.lanyard.integration.graphql;

import org.jspecify.annotations.NullMarked;
