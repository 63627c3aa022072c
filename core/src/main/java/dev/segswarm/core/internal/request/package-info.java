/**
 * Requests to peers: which piece to ask of whom, and taking in what they send. Only the node's
 * event loop may touch it.
 */
@NullMarked
package dev.segswarm.core.internal.request;

import org.jspecify.annotations.NullMarked;
