/**
 * Measures one seeder that feeds many viewers. The main thread sets the pace, and the viewers share
 * one event loop.
 */
@NullMarked
package dev.segswarm.benchmarks.seeder;

import org.jspecify.annotations.NullMarked;
