/**
 * Compares the rate from seeder to loader with a bare data channel's. Driven by the main thread.
 */
@NullMarked
package dev.segswarm.benchmarks.transfer;

import org.jspecify.annotations.NullMarked;
