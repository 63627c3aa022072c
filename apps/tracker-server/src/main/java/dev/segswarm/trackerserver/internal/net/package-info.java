/** Sockets: HTTP, TLS, WebSocket frames and the limits on them. Runs on the node's event loop. */
@NullMarked
package dev.segswarm.trackerserver.internal.net;

import org.jspecify.annotations.NullMarked;
