/** The cost of scheduling against the length of the playlist. It runs on the main thread. */
@NullMarked
package dev.segswarm.benchmarks.scheduling;

import org.jspecify.annotations.NullMarked;
