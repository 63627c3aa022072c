/**
 * A WebTorrent tracker to embed or to run: see {@link dev.segswarm.trackerserver.TrackerServer}. A
 * running server may be used from any thread.
 */
@NullMarked
package dev.segswarm.trackerserver;

import org.jspecify.annotations.NullMarked;
