/**
 * The engine: a node's swarms, their peers and downloads, and the rules that choose between origin
 * and peers. Only the node's event loop may touch it.
 */
@NullMarked
package dev.segswarm.core.internal.swarm;

import org.jspecify.annotations.NullMarked;
