/**
 * Swarms for tests and for the demo, simulated or real. A simulated swarm belongs to one thread; a
 * local one may be used from any.
 */
@NullMarked
package dev.segswarm.demo;

import org.jspecify.annotations.NullMarked;
