/**
 * The queue: what each track wants, each segment's bytes, and who is bringing which piece. Only the
 * node's event loop may touch it.
 */
@NullMarked
package dev.segswarm.core.internal.download;

import org.jspecify.annotations.NullMarked;
