/**
 * The files of a store, shared with the offline library. Not a public API. Any thread may use it,
 * but it blocks on the disk, so an event loop must not.
 */
@NullMarked
package dev.segswarm.storage.internal;

import org.jspecify.annotations.NullMarked;
