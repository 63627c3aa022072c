/**
 * Makes the nodes that share a Redis act as one tracker. Runs on the node's event loop, except that
 * {@code RedisDialer} blocks on a thread of its own.
 */
@NullMarked
package dev.segswarm.trackerserver.internal.cluster;

import org.jspecify.annotations.NullMarked;
