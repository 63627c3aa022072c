/**
 * Transfers of segments from the origin, and what is known of its speed and its lapses. Only the
 * node's event loop may touch it.
 */
@NullMarked
package dev.segswarm.core.internal.origin;

import org.jspecify.annotations.NullMarked;
