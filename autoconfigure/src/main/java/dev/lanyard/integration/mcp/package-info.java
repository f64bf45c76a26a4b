/** Internal. Holding the tools of a Spring AI MCP server to their caller. */
@NullMarked
package dev.lanyard.integration.mcp;

import org.jspecify.annotations.NullMarked;
