/**
 * The loader and the node that loaders share. Everything here may be used from any thread.
 * Listeners and validators run on one thread per node, in order.
 */
@NullMarked
package dev.segswarm.core;

import org.jspecify.annotations.NullMarked;
