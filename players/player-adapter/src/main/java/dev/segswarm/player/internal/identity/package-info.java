/**
 * Names a manifest's renditions as P2P Media Loader's players do, so that they meet in the same
 * swarms. Immutable, for any thread.
 */
@NullMarked
package dev.segswarm.player.internal.identity;

import org.jspecify.annotations.NullMarked;
