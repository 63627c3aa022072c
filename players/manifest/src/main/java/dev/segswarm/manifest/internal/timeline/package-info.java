/**
 * Segments that are named by time, as in DASH and Smooth Streaming: where each starts, and the
 * number that peers know it by. Immutable, for any thread.
 */
@NullMarked
package dev.segswarm.manifest.internal.timeline;

import org.jspecify.annotations.NullMarked;
