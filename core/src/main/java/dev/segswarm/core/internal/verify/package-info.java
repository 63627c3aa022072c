/**
 * Decides when peers' bytes may be used, and whom to blame when they are wrong. Only the node's
 * event loop may touch it.
 */
@NullMarked
package dev.segswarm.core.internal.verify;

import org.jspecify.annotations.NullMarked;
