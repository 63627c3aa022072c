/**
 * From trackers to open links: announces, offers and answers. Only the node's event loop may touch
 * it.
 */
@NullMarked
package dev.segswarm.core.internal.discovery;

import org.jspecify.annotations.NullMarked;
