/** What the nodes of a cluster write down for each other. Used on the node's event loop. */
@NullMarked
package dev.segswarm.trackerserver.internal.board;

import org.jspecify.annotations.NullMarked;
