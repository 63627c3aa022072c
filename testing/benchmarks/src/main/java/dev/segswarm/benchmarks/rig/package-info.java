/**
 * What benchmarks with real sockets share: an origin, processes and their use of the machine. Any
 * thread may use these.
 */
@NullMarked
package dev.segswarm.benchmarks.rig;

import org.jspecify.annotations.NullMarked;
