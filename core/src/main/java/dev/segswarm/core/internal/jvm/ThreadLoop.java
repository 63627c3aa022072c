package dev.segswarm.core.internal.jvm;

import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An event loop on a thread of its own, and the system's clock. */
public final class ThreadLoop implements EventLoop {
  private static final Logger LOG = LoggerFactory.getLogger(ThreadLoop.class);
  private static final long STOP_SECONDS = 10;

  /**
   * After an exception most of the node works on, and a fault in one peer's link must not fail
   * every read. So only those fail who still wait after this long. After an error nothing can be
   * trusted.
   */
  private static final Duration GRACE = Duration.ofSeconds(10);

  private final Set<Consumer<Throwable>> guarded = ConcurrentHashMap.newKeySet();
  private final Duration grace;
  private final long origin = System.nanoTime();
  private final ScheduledThreadPoolExecutor executor;
  private volatile @Nullable Thread thread;

  public ThreadLoop() {
    this(GRACE);
  }

  ThreadLoop(Duration grace) {
    this.grace = grace;
    executor =
        new ScheduledThreadPoolExecutor(1, this::newThread, new ThreadPoolExecutor.DiscardPolicy());
    executor.setRemoveOnCancelPolicy(true);
    executor.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
  }

  @Override
  public long nanoTime() {
    return System.nanoTime() - origin;
  }

  @Override
  public Instant now() {
    return Instant.now();
  }

  @Override
  public void execute(Runnable task) {
    executor.execute(() -> run(task));
  }

  @Override
  public Cancellable schedule(long delayNanos, Runnable task) {
    Future<?> timer = executor.schedule(() -> run(task), delayNanos, TimeUnit.NANOSECONDS);
    return () -> timer.cancel(false);
  }

  @Override
  public Cancellable guard(Consumer<Throwable> onFailure) {
    guarded.add(onFailure);
    return () -> guarded.remove(onFailure);
  }

  /** Whether the caller is the loop itself. */
  public boolean isCurrent() {
    return Thread.currentThread() == thread;
  }

  /** Runs the tasks that are waiting, drops the timers, and ends the thread. */
  public void stop() {
    executor.shutdown();
    Thread running = thread;
    if (running != null && !isCurrent()) {
      CallbackThreads.join(running, TimeUnit.SECONDS.toMillis(STOP_SECONDS));
    }
  }

  private Thread newThread(Runnable work) {
    Thread created = new Thread(work, "segswarm-loop");
    created.setDaemon(true);
    thread = created;
    return created;
  }

  private void run(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      LOG.error("A task on the event loop failed", e);
      for (Consumer<Throwable> waiter : guarded) {
        schedule(e instanceof Error ? 0 : grace.toNanos(), () -> giveUp(waiter, e));
      }
    }
  }

  private void giveUp(Consumer<Throwable> waiter, Throwable cause) {
    if (guarded.remove(waiter)) {
      waiter.accept(cause);
    }
  }
}
