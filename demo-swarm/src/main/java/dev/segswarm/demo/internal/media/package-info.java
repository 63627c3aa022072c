/**
 * Streams to watch and a player that watches them, on real or virtual time. A player runs on its
 * node's event loop; the rest may be used from any thread.
 */
@NullMarked
package dev.segswarm.demo.internal.media;

import org.jspecify.annotations.NullMarked;
