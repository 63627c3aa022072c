/**
 * A node's dealings with its operator's tracker: policy, tokens, TURN credentials and reports. All
 * of it belongs to the loop.
 */
@NullMarked
package dev.segswarm.core.internal.operator;

import org.jspecify.annotations.NullMarked;
