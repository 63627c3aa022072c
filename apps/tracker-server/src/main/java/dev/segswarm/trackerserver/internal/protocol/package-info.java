/**
 * The tracker protocol's JSON, read and written as bytes so that session descriptions are never
 * decoded. Readers and writers reuse their buffers, and belong to the node's event loop.
 */
@NullMarked
package dev.segswarm.trackerserver.internal.protocol;

import org.jspecify.annotations.NullMarked;
