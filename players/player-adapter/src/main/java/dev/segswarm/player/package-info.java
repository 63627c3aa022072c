/**
 * What a Java player or a server plugs in: {@link dev.segswarm.player.SwarmStream} plays an HLS,
 * DASH or Smooth Streaming stream through a node, and {@link dev.segswarm.player.Seeder} serves
 * streams to their viewers. Any thread may use all of it.
 */
@NullMarked
package dev.segswarm.player;

import org.jspecify.annotations.NullMarked;
