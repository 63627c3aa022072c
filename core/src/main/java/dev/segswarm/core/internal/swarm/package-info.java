/**
 * The wiring of a node and of each of its renditions, and the pass: look, plan, carry out. Only the
 * node's event loop may touch it.
 */
@NullMarked
package dev.segswarm.core.internal.swarm;

import org.jspecify.annotations.NullMarked;
