/** A proxy's start-up time and memory, as its launcher runs it. */
@NullMarked
package dev.segswarm.benchmarks.proxy;

import org.jspecify.annotations.NullMarked;
