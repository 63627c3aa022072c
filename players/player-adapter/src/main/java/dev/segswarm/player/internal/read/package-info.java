/**
 * Reads a track from end to end for a decoder in the same process. Only the event loop may touch
 * these classes, unless one says otherwise.
 */
@NullMarked
package dev.segswarm.player.internal.read;

import org.jspecify.annotations.NullMarked;
