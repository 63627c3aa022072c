/**
 * Keeps a stream's manifests current, and turns a player's requests into the loader's queues. Not a
 * public API. Unless a type says otherwise, only the node's event loop may touch it.
 */
@NullMarked
package dev.segswarm.player.internal;

import org.jspecify.annotations.NullMarked;
