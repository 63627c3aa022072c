package org.teavm.classlib.java.util.concurrent;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** {@code CompletableFuture}, as far as portable code uses it. It cannot be waited for. */
public final class TCompletableFuture<T> implements TCompletionStage<T> {
  private final List<Runnable> waiting = new ArrayList<>(0);
  private boolean done;
  private @Nullable T value;
  private @Nullable Throwable failure;

  public static <T> TCompletableFuture<T> completedFuture(@Nullable T value) {
    TCompletableFuture<T> future = new TCompletableFuture<>();
    future.settle(value, null);
    return future;
  }

  public static <T> TCompletableFuture<T> supplyAsync(Supplier<T> supplier, Executor executor) {
    return completedFuture(null)
        .thenComposeAsync(none -> completedFuture(supplier.get()), executor);
  }

  public <U> TCompletableFuture<U> thenComposeAsync(
      Function<? super @Nullable T, ? extends TCompletionStage<U>> step, Executor executor) {
    TCompletableFuture<U> result = new TCompletableFuture<>();
    Runnable compose =
        () -> {
          try {
            step.apply(join()).whenComplete(result::settle);
          } catch (RuntimeException e) {
            result.settle(
                null, e instanceof TCompletionException ? e : new TCompletionException(e));
          }
        };
    whenComplete((ignored, alsoIgnored) -> executor.execute(compose));
    return result;
  }

  /** Gives this future, so what the action throws goes to whoever completes it. */
  @Override
  public TCompletableFuture<T> whenComplete(
      BiConsumer<? super @Nullable T, ? super @Nullable Throwable> action) {
    if (done) {
      action.accept(value, failure);
    } else {
      waiting.add(() -> action.accept(value, failure));
    }
    return this;
  }

  public TCompletableFuture<T> whenCompleteAsync(
      BiConsumer<? super @Nullable T, ? super @Nullable Throwable> action, Executor executor) {
    return whenComplete((result, thrown) -> executor.execute(() -> action.accept(result, thrown)));
  }

  @Override
  public TCompletableFuture<T> toCompletableFuture() {
    return this;
  }

  public boolean complete(@Nullable T result) {
    return settle(result, null);
  }

  public boolean completeExceptionally(Throwable thrown) {
    return settle(null, thrown);
  }

  public boolean isDone() {
    return done;
  }

  public boolean isCompletedExceptionally() {
    return failure != null;
  }

  public @Nullable T join() {
    if (!done) {
      throw new IllegalStateException("a page cannot wait");
    }
    if (failure != null) {
      throw failure instanceof TCompletionException same ? same : new TCompletionException(failure);
    }
    return value;
  }

  private boolean settle(@Nullable T result, @Nullable Throwable thrown) {
    if (done) {
      return false;
    }
    done = true;
    value = result;
    failure = thrown;
    waiting.forEach(Runnable::run);
    waiting.clear();
    return true;
  }
}
