/**
 * The operator's console and its API, under {@code /console}. Runs on the node's event loop, and
 * sums up figures on another thread.
 */
@NullMarked
package dev.segswarm.trackerserver.internal.console;

import org.jspecify.annotations.NullMarked;
