package dev.segswarm.storage.internal;

import java.io.IOException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Runs blocking disk work off the event loop. With one thread, the work runs in order. */
public final class DiskThreads implements AutoCloseable {
  private final Set<Thread> threads = ConcurrentHashMap.newKeySet();
  private final ScheduledThreadPoolExecutor pool;

  /** The threads start when they are first needed. */
  public DiskThreads(String name, int count) {
    pool =
        new ScheduledThreadPoolExecutor(
            count,
            work -> {
              Thread thread = new Thread(work, name);
              thread.setDaemon(true);
              threads.add(thread);
              return thread;
            });
    pool.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
  }

  /** Runs work, or fails it if this is closed. */
  public <T> CompletableFuture<T> submit(Callable<T> work) {
    return submit(Duration.ZERO, work);
  }

  /** Runs work after a pause. If this is closed during the pause, the result never comes. */
  public <T> CompletableFuture<T> submit(Duration pause, Callable<T> work) {
    CompletableFuture<T> result = new CompletableFuture<>();
    try {
      pool.schedule(
          () -> {
            try {
              result.complete(work.call());
            } catch (Exception | OutOfMemoryError e) {
              result.completeExceptionally(e);
            }
          },
          pause.toNanos(),
          TimeUnit.NANOSECONDS);
    } catch (RejectedExecutionException e) {
      result.completeExceptionally(new IOException("the store is closed"));
    }
    return result;
  }

  /** Waits for all that was submitted, even if interrupted, as the folder is unlocked next. */
  @Override
  public void close() {
    pool.shutdown();
    boolean interrupted = false;
    for (Thread thread : threads) {
      while (thread != Thread.currentThread() && thread.isAlive()) {
        try {
          thread.join();
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
