/** How peers are reached and which dialect they speak. Everything here is immutable. */
@NullMarked
package dev.segswarm.transport;

import org.jspecify.annotations.NullMarked;
