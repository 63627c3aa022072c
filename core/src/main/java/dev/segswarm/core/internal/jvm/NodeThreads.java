package dev.segswarm.core.internal.jvm;

import dev.segswarm.core.internal.BlockingCalls;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.NodeStatus;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Waits for a node's threads, and ends them. A node on virtual time has none to wait for. */
public final class NodeThreads implements BlockingCalls {
  private final Engine engine;
  private final Set<CompletableFuture<?>> waiting = ConcurrentHashMap.newKeySet();
  private volatile boolean stopped;

  public NodeThreads(Engine engine) {
    this.engine = engine;
  }

  @Override
  public <T> T call(Supplier<T> question) {
    if (stopped || !(engine.loop() instanceof ThreadLoop loop) || loop.isCurrent()) {
      return question.get();
    }
    return waitFor(CompletableFuture.supplyAsync(question, loop), question);
  }

  @Override
  public NodeStatus status() {
    return call(engine::status);
  }

  /** Runs a task on the loop and waits for it. */
  public void run(Runnable task) {
    call(
        () -> {
          task.run();
          return true;
        });
  }

  /** Waits for the loop's answer, or falls back on another if the loop ends without giving it. */
  public <T> T waitFor(CompletableFuture<T> answer, Supplier<T> otherwise) {
    waiting.add(answer);
    Cancellable guard = engine.loop().guard(answer::completeExceptionally);
    try {
      if (stopped) {
        answer.cancel(false);
      }
      if (!answer.isDone()) {
        engine.loop().checkMayWait();
      }
      return answer.join();
    } catch (CancellationException ended) {
      return otherwise.get();
    } finally {
      guard.cancel();
      waiting.remove(answer);
    }
  }

  /** Ends the loop, frees those who wait for it, and then ends the callbacks' threads. */
  public void stop() {
    if (engine.loop() instanceof ThreadLoop loop) {
      loop.stop();
    }
    stopped = true;
    waiting.forEach(answer -> answer.cancel(false));
    if (engine.callbacks() instanceof CallbackThreads threads) {
      threads.stop();
    }
  }
}
