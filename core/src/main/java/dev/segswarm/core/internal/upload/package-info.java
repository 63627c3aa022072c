/**
 * The uplink, what peers are told is here, and the requests being served. Only the node's event
 * loop may touch it.
 */
@NullMarked
package dev.segswarm.core.internal.upload;

import org.jspecify.annotations.NullMarked;
