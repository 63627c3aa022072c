/**
 * A network on virtual time: hosts with uplinks and downlinks, links between them, a tracker and an
 * origin. One thread drives a whole network, and a parallel one brings more threads of its own.
 */
@NullMarked
package dev.segswarm.core.internal.sim;

import org.jspecify.annotations.NullMarked;
