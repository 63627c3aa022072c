/**
 * Follows which bytes a rendition's numbers stand for, from one reading of its manifest to the
 * next, and asks the origin when in doubt. Only the loop may touch it.
 */
@NullMarked
package dev.segswarm.player.internal.history;

import org.jspecify.annotations.NullMarked;
