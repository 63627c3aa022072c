package dev.segswarm.player;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.Reply;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Takes calls from any thread to the loop, and their results back. A loop that has ended drops its
 * tasks, so every call is on record until it is answered, and none is left hanging by a close or by
 * a task that throws.
 */
final class LoopCalls {
  private final Engine engine;
  private final Map<Reply<?>, Cancellable> unanswered = new LinkedHashMap<>();
  private @Nullable LoadException closed;

  LoopCalls(Engine engine) {
    this.engine = engine;
  }

  /** Starts work on the loop. Cancelling the future cancels the work. */
  <T> CompletableFuture<T> call(Function<Reply<T>, Cancellable> work) {
    CompletableFuture<T> future = new LoopFuture<>(engine.loop());
    Consumer<T> complete = value -> engine.callbacks().execute(() -> future.complete(value));
    Consumer<LoadException> fail =
        failure -> {
          if (failure.code() == LoadException.Code.ABORTED && isClosed()) {
            // The node's callback threads may have ended.
            future.completeExceptionally(failure);
          } else {
            engine.callbacks().execute(() -> future.completeExceptionally(failure));
          }
        };
    call(future, Reply.of(complete, fail), work);
    return future;
  }

  /** The same with the outcome heard on the loop, and any future to cancel it by. */
  <T> void call(
      CompletableFuture<?> wanted, Reply<T> outcome, Function<Reply<T>, Cancellable> work) {
    Call<T> call = new Call<>(outcome);
    LoadException refusal = admit(call);
    if (refusal != null) {
      outcome.failed(refusal);
      return;
    }
    engine.loop().execute(() -> call.run(wanted, work));
  }

  /** Fails what is unanswered, and all later calls. */
  void close(LoadException reason) {
    List<Reply<?>> replies;
    synchronized (this) {
      closed = reason;
      replies = new ArrayList<>(unanswered.keySet());
    }
    replies.forEach(reply -> reply.failed(reason));
  }

  synchronized boolean isClosed() {
    return closed != null;
  }

  private synchronized boolean isUnanswered(Reply<?> reply) {
    return unanswered.containsKey(reply);
  }

  private synchronized @Nullable LoadException admit(Call<?> call) {
    if (closed == null) {
      unanswered.put(call, engine.loop().guard(call::onLoopFailure));
    }
    return closed;
  }

  private synchronized boolean settle(Reply<?> reply) {
    Cancellable guard = unanswered.remove(reply);
    if (guard != null) {
      guard.cancel();
    }
    return guard != null;
  }

  /** Passes on the first outcome alone. */
  private final class Call<T> implements Reply<T> {
    private final Reply<T> outcome;
    private Cancellable underWay = Cancellable.NONE;

    Call(Reply<T> outcome) {
      this.outcome = outcome;
    }

    @Override
    public void ok(T value) {
      if (settle(this)) {
        outcome.ok(value);
      }
    }

    @Override
    public void failed(LoadException failure) {
      if (settle(this)) {
        outcome.failed(failure);
      }
    }

    void run(CompletableFuture<?> wanted, Function<Reply<T>, Cancellable> work) {
      if (!isUnanswered(this)) {
        return;
      }
      underWay = wanted.isDone() ? Cancellable.NONE : work.apply(this);
      wanted.whenComplete(
          (value, failure) -> {
            if (settle(this)) {
              engine.loop().execute(underWay::cancel);
            }
          });
    }

    void onLoopFailure(Throwable cause) {
      failed(Failures.internal(cause));
      underWay.cancel();
    }
  }
}
