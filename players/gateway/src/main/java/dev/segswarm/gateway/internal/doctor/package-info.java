/**
 * Says why offload is low, for the dashboard and the {@code doctor} command alike. Not a public
 * API. An examination blocks its caller; all else is immutable.
 */
@NullMarked
package dev.segswarm.gateway.internal.doctor;

import org.jspecify.annotations.NullMarked;
