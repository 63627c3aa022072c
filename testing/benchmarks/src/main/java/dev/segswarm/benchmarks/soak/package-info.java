/**
 * Runs a real swarm for a long time under churn and faults. The main thread drives it, and each
 * viewer plays on its own.
 */
@NullMarked
package dev.segswarm.benchmarks.soak;

import org.jspecify.annotations.NullMarked;
