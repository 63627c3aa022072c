package dev.segswarm.core.internal;

import java.util.function.Supplier;

/**
 * Lets a thread ask a node's loop and wait for the answer, which also comes after the node has
 * closed. Portable code cannot wait, and posts to the {@link EventLoop} instead.
 */
public interface BlockingCalls {
  /** Computes on the loop. */
  <T> T call(Supplier<T> question);

  /** The node's state now. */
  NodeStatus status();
}
