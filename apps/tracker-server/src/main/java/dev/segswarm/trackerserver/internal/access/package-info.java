/** Checks the tokens of viewers, and makes their TURN credentials. All of it is immutable. */
@NullMarked
package dev.segswarm.trackerserver.internal.access;

import org.jspecify.annotations.NullMarked;
