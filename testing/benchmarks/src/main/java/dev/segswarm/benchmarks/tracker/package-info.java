/** What a tracker costs under a crowd of peers, which one thread plays. */
@NullMarked
package dev.segswarm.benchmarks.tracker;

import org.jspecify.annotations.NullMarked;
