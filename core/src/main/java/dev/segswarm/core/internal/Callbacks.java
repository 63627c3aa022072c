package dev.segswarm.core.internal;

import java.util.concurrent.Executor;

/** Runs the application's code in order, outside the engine's tasks. Any thread may use it. */
@FunctionalInterface
public interface Callbacks extends Executor {
  /**
   * An executor that keeps its own tasks in order, and that a blocked task of another does not hold
   * up. A platform with one thread cannot block, so it needs no second queue.
   */
  default Executor newQueue() {
    return this;
  }
}
