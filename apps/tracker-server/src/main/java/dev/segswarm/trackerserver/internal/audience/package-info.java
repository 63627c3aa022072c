/**
 * Adds up viewers' reports, over time and over the nodes of a cluster. State belongs to the node's
 * event loop; a snapshot may be summed up on any thread.
 */
@NullMarked
package dev.segswarm.trackerserver.internal.audience;

import org.jspecify.annotations.NullMarked;
