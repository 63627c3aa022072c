package dev.segswarm.core.internal.jvm;

import dev.segswarm.core.internal.Callbacks;
import java.util.ArrayDeque;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the application's code off the loop. Each queue keeps its tasks in order, and borrows a
 * thread while it has any, so one that blocks holds up no other. Any thread may use it.
 */
public final class CallbackThreads implements Callbacks {
  private static final Logger LOG = LoggerFactory.getLogger(CallbackThreads.class);
  private static final long IDLE_SECONDS = 10;
  private static final long STOP_MILLIS = 2000;

  private final List<Thread> threads = new CopyOnWriteArrayList<>();
  private final ExecutorService pool =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          IDLE_SECONDS,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          this::newThread);
  private final SerialQueue main = new SerialQueue();

  @Override
  public Executor newQueue() {
    return new SerialQueue();
  }

  @Override
  public void execute(Runnable task) {
    main.execute(task);
  }

  /** Lets the queues finish, interrupts any that take too long, and ends the threads. */
  public void stop() {
    pool.shutdown();
    for (Thread thread : threads) {
      if (thread != Thread.currentThread()) {
        join(thread, STOP_MILLIS);
        thread.interrupt();
        join(thread, STOP_MILLIS);
      }
    }
  }

  static void join(Thread thread, long millis) {
    try {
      thread.join(millis);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private Thread newThread(Runnable work) {
    threads.removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
    Thread thread = new Thread(work, "segswarm-callbacks");
    thread.setDaemon(true);
    threads.add(thread);
    return thread;
  }

  private final class SerialQueue implements Executor {
    private final ArrayDeque<Runnable> tasks = new ArrayDeque<>();
    private boolean running;

    @Override
    public void execute(Runnable task) {
      synchronized (this) {
        tasks.add(task);
        if (running) {
          return;
        }
        running = true;
      }
      try {
        pool.execute(this::drain);
      } catch (RejectedExecutionException stopped) {
        // A future must still complete after the node has closed.
        drain();
      }
    }

    private void drain() {
      for (Runnable task = next(); task != null; task = next()) {
        try {
          task.run();
        } catch (Exception | Error e) {
          LOG.warn("A listener failed", e);
        }
      }
    }

    private synchronized @Nullable Runnable next() {
      Runnable task = tasks.poll();
      running = task != null;
      return task;
    }
  }
}
