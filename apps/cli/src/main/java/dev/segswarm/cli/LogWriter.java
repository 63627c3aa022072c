package dev.segswarm.cli;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Writes a service's log on a thread of its own. A pipe that nobody reads, or a log server that
 * hangs, then costs lines of the log and does not stop the event loop that wrote them.
 */
final class LogWriter implements AutoCloseable {
  /** A large catalogue logs a line for each title as it starts. */
  private static final int MOST_WAITING = 8192;

  private static final int SECONDS_TO_FLUSH = 2;

  private final Consumer<String> output;
  private final AtomicLong dropped = new AtomicLong();
  private final ThreadPoolExecutor thread =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MOST_WAITING),
          LogWriter::newThread,
          (line, full) -> dropped.incrementAndGet());

  LogWriter(Consumer<String> output) {
    this.output = output;
  }

  /** False once it is closed, when the caller has to write the line itself. */
  boolean offer(String line) {
    boolean open = !thread.isShutdown();
    if (open) {
      thread.execute(() -> write(line));
    }
    return open;
  }

  /** Gives the waiting lines a moment to be written. */
  @Override
  public void close() {
    thread.shutdown();
    try {
      if (!thread.awaitTermination(SECONDS_TO_FLUSH, TimeUnit.SECONDS)) {
        thread.shutdownNow();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void write(String line) {
    output.accept(line);
    long lost = thread.getQueue().isEmpty() ? dropped.getAndSet(0) : 0;
    if (lost > 0) {
      output.accept(
          "segswarm: %d lines were left out, as the log was not being read%n".formatted(lost));
    }
  }

  private static Thread newThread(Runnable work) {
    Thread created = new Thread(work, "segswarm-log");
    created.setDaemon(true);
    return created;
  }
}
