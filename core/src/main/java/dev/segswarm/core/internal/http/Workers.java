package dev.segswarm.core.internal.http;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;

/**
 * The threads of one origin: one for each open request, and the worker threads of its HTTP clients.
 */
final class Workers {
  /** A name look-up or a hook may ignore its interrupt. Such a thread is left to end on its own. */
  static final Duration PATIENCE = Duration.ofSeconds(2);

  private final Set<Thread> threads = ConcurrentHashMap.newKeySet();
  private final Set<Runnable> running = ConcurrentHashMap.newKeySet();
  private final ExecutorService requests = Executors.newCachedThreadPool(this::newThread);
  private final ExecutorService sockets = Executors.newCachedThreadPool(this::newThread);

  /**
   * Runs a request, unless the origin is closed.
   *
   * @param stop ends the request at a close, should an interrupt not be enough
   */
  Future<?> run(Runnable request, Runnable stop) {
    try {
      return requests.submit(
          () -> {
            running.add(stop);
            try {
              request.run();
            } finally {
              running.remove(stop);
            }
          });
    } catch (RejectedExecutionException closed) {
      return CompletableFuture.completedFuture(null);
    }
  }

  Executor forClients() {
    return sockets;
  }

  /** Ends the requests while their clients can still close their connections. */
  void interruptRequests() {
    requests.shutdownNow();
    running.forEach(Runnable::run);
    try {
      requests.awaitTermination(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  void close() {
    sockets.shutdown();
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    threads.forEach(thread -> join(thread, deadline - System.nanoTime()));
  }

  static void join(Thread thread, long nanos) {
    try {
      TimeUnit.NANOSECONDS.timedJoin(thread, nanos);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private Thread newThread(Runnable work) {
    threads.removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
    Thread thread = new Thread(work, "segswarm-http");
    thread.setDaemon(true);
    threads.add(thread);
    return thread;
  }
}
