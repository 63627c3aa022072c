/**
 * The operator's policies, kept in a file and equal on all nodes. They belong to the node's event
 * loop, and the file is written on another thread.
 */
@NullMarked
package dev.segswarm.trackerserver.internal.policy;

import org.jspecify.annotations.NullMarked;
