package dev.segswarm.transport.internal.link;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one thread that calls into the native library. Most such calls wait for a native thread, so
 * they are made neither from a callback nor from the caller's event loop.
 */
final class RtcThread {
  private static final Logger LOG = LoggerFactory.getLogger(RtcThread.class);
  private static final Duration STOP_TIMEOUT = Duration.ofSeconds(30);
  private static final ThreadLocal<Boolean> SERVES_LINKS = ThreadLocal.withInitial(() -> false);

  /** Work that may throw anything, as the native library does. */
  interface Step {
    void run() throws Exception;
  }

  private final ScheduledThreadPoolExecutor executor;
  private final CompletableFuture<Thread> thread = new CompletableFuture<>();

  RtcThread() {
    executor =
        new ScheduledThreadPoolExecutor(
            1,
            task -> {
              Thread made = new Thread(task, "segswarm-webrtc");
              made.setDaemon(true);
              thread.complete(made);
              return made;
            });
    executor.setRemoveOnCancelPolicy(true);
    executor.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    executor.prestartCoreThread();
  }

  /**
   * Runs a step on the calling thread and catches all that it throws, because an exception that
   * escapes a native callback ends the process.
   */
  static void guard(Step step) {
    try {
      SERVES_LINKS.set(true);
      step.run();
    } catch (Throwable failure) {
      LOG.warn("Unexpected failure in a WebRTC link", failure);
    }
  }

  /** Runs a step after those posted before it. False if the thread has stopped. */
  boolean post(Step step) {
    return !after(Duration.ZERO, step).isCancelled();
  }

  Future<?> after(Duration delay, Step step) {
    try {
      return executor.schedule(() -> guard(step), delay.toNanos(), TimeUnit.NANOSECONDS);
    } catch (RejectedExecutionException stopped) {
      Future<?> never = new CompletableFuture<Void>();
      never.cancel(false);
      return never;
    }
  }

  /** Takes no more steps. Those that are due still run. */
  void stop() {
    executor.shutdown();
  }

  /**
   * Waits for the thread to end, except when called from a thread that would deadlock by waiting.
   */
  void join() {
    if (SERVES_LINKS.get()) {
      return;
    }
    try {
      thread.join().join(STOP_TIMEOUT.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
