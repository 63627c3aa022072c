/**
 * Neighbours: the dialect that each speaks, what it wants, and how it has served. Only the node's
 * event loop may touch it.
 */
@NullMarked
package dev.segswarm.core.internal.peer;

import org.jspecify.annotations.NullMarked;
