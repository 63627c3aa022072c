/**
 * Who is in which swarm, and who is offered to whom. Owns no socket, thread or clock; runs on the
 * node's event loop.
 */
@NullMarked
package dev.segswarm.trackerserver.internal.swarm;

import org.jspecify.annotations.NullMarked;
