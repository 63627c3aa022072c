package dev.segswarm.player;

import dev.segswarm.core.internal.EventLoop;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** A future that a loop completes. It and its stages refuse a wait that could never end. */
final class LoopFuture<T> extends CompletableFuture<T> {
  private final EventLoop loop;

  LoopFuture(EventLoop loop) {
    this.loop = loop;
  }

  @Override
  public <U> CompletableFuture<U> newIncompleteFuture() {
    return new LoopFuture<>(loop);
  }

  @Override
  public T join() {
    checkWait();
    return super.join();
  }

  @Override
  public T get() throws InterruptedException, ExecutionException {
    checkWait();
    return super.get();
  }

  @Override
  public T get(long timeout, TimeUnit unit)
      throws InterruptedException, ExecutionException, TimeoutException {
    checkWait();
    return super.get(timeout, unit);
  }

  private void checkWait() {
    if (!isDone()) {
      loop.checkMayWait();
    }
  }
}
