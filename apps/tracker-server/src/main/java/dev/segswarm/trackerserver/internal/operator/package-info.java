/**
 * What viewers and their operator's tracker say to each other: tokens, policies, TURN credentials
 * and reports. Runs on the node's event loop.
 */
@NullMarked
package dev.segswarm.trackerserver.internal.operator;

import org.jspecify.annotations.NullMarked;
