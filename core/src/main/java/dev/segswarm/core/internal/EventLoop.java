package dev.segswarm.core.internal;

import java.time.Instant;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** The one thread that owns a node's state, and its clock. Any thread may call these methods. */
public interface EventLoop extends Executor {
  /** Nanoseconds since some moment before the loop began. Never negative, never backwards. */
  long nanoTime();

  /** The time of day. */
  Instant now();

  /** Runs a task after those already waiting. Once the loop has ended, drops it. */
  @Override
  void execute(Runnable task);

  /** Runs a task after a delay. Cancel it on the loop. */
  Cancellable schedule(long delayNanos, Runnable task);

  /**
   * Called before a thread blocks until this loop has done something.
   *
   * @throws IllegalStateException if the loop cannot go on while that thread waits
   */
  default void checkMayWait() {}

  /**
   * Watches over someone who waits for this loop. A task that throws may have been the one that was
   * to answer, so the listener then hears of it, on the loop. Any thread may cancel the watch.
   */
  default Cancellable guard(Consumer<Throwable> onFailure) {
    return Cancellable.NONE;
  }
}
