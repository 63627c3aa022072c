/**
 * Sockets to WebTorrent trackers, and the messages on them. Sockets may be used from any thread and
 * never block; listeners are called on a socket's own thread. Ids are strings of 20 characters, one
 * per byte.
 */
@NullMarked
package dev.segswarm.trackerclient.internal;

import org.jspecify.annotations.NullMarked;
