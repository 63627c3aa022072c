/**
 * A reliable, ordered message channel to one peer. Links may be used from any one thread at a time
 * and never block; listeners are called on other threads, in order.
 */
@NullMarked
package dev.segswarm.transport.internal.link;

import org.jspecify.annotations.NullMarked;
