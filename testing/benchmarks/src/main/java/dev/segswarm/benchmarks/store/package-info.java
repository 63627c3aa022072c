/** The speed of the disk store, and a seeder with far more on disk than in memory. */
@NullMarked
package dev.segswarm.benchmarks.store;

import org.jspecify.annotations.NullMarked;
