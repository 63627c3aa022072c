/**
 * Starts and stops a tracker node, and reloads its files. All of a node's state belongs to one
 * event loop; files are read on a second thread and handed to it.
 */
@NullMarked
package dev.segswarm.trackerserver.internal;

import org.jspecify.annotations.NullMarked;
