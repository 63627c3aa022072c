/**
 * Offline titles as they lie on disk, and as a node plays and seeds them. Not a public API. Any
 * thread may use it, unless a method says otherwise.
 */
@NullMarked
package dev.segswarm.player.internal.offline;

import org.jspecify.annotations.NullMarked;
