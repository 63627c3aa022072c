/**
 * Runs real nodes over slow and lossy links between network namespaces. The main thread drives one
 * process for each.
 */
@NullMarked
package dev.segswarm.benchmarks.shaped;

import org.jspecify.annotations.NullMarked;
