package dev.segswarm.cli;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Lets a command close what it opened when SIGTERM or Ctrl-C comes, and choose its own exit code.
 * In a test, interrupting the command's thread has the same effect.
 */
final class StopSignal implements AutoCloseable {
  private static final Duration TIME_TO_CLOSE = Duration.ofSeconds(10);
  private static final CompletableFuture<Integer> EXIT_CODE = new CompletableFuture<>();

  private static volatile boolean ownsTheProcess;

  private final CountDownLatch stopped = new CountDownLatch(1);
  private final CompletableFuture<Void> signalled = new CompletableFuture<>();
  private final Thread hook = new Thread(this::onShutdown, "segswarm-stop");

  private StopSignal() {}

  /** Call this before opening anything, so that it is closed last. */
  static StopSignal install() {
    StopSignal signal = new StopSignal();
    if (ownsTheProcess) {
      Runtime.getRuntime().addShutdownHook(signal.hook);
    }
    return signal;
  }

  static void ownTheProcess() {
    ownsTheProcess = true;
  }

  static void exit(int code) {
    EXIT_CODE.complete(code);
    System.exit(code);
  }

  /** Waits for the signal. */
  void await() {
    await(Duration.ofNanos(Long.MAX_VALUE));
  }

  /** Waits for the signal, but no longer than the limit, and says whether it has come. */
  boolean await(Duration limit) {
    try {
      return stopped.await(limit.toNanos(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      stop();
      return true;
    }
  }

  /** Runs an action when the signal comes, on another thread. */
  void onStop(Runnable action) {
    signalled.thenRun(action);
  }

  @Override
  public void close() {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException shuttingDown) {
      stop();
    }
  }

  /** Acts as if the signal had come. */
  void stop() {
    stopped.countDown();
    signalled.complete(null);
  }

  /** Left alone, the JVM would exit with 128 plus the signal's number. */
  private void onShutdown() {
    stop();
    int code = EXIT_CODE.completeOnTimeout(1, TIME_TO_CLOSE.toSeconds(), TimeUnit.SECONDS).join();
    Runtime.getRuntime().halt(code);
  }
}
