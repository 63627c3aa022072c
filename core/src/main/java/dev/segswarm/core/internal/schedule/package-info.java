/**
 * Urgency, election and the choice of source. A scheduler reads a view and returns a plan; nothing
 * here changes any state, so any thread may use it.
 */
@NullMarked
package dev.segswarm.core.internal.schedule;

import org.jspecify.annotations.NullMarked;
