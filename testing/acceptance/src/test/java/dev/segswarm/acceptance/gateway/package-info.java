/** The proxy command as a process, with real players. */
@NullMarked
package dev.segswarm.acceptance.gateway;

import org.jspecify.annotations.NullMarked;
