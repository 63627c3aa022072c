/**
 * Measures one seeder with thousands of titles, idle and with viewers. The main thread drives it.
 */
@NullMarked
package dev.segswarm.benchmarks.catalogue;

import org.jspecify.annotations.NullMarked;
