package dev.segswarm.player;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.player.internal.Reply;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Takes calls from any thread to the loop, and their results back. A loop that has ended drops its
 * tasks, so every call is on record until it is answered, and none is left hanging by a close.
 */
final class LoopCalls {
  private final Engine engine;
  private final Set<Reply<?>> unanswered = new LinkedHashSet<>();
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
    Reply<T> once =
        new Reply<>() {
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
        };
    LoadException refusal = admit(once);
    if (refusal != null) {
      outcome.failed(refusal);
      return;
    }
    engine.loop().execute(() -> run(wanted, once, work));
  }

  /** Fails what is unanswered, and all later calls. */
  void close(LoadException reason) {
    List<Reply<?>> replies;
    synchronized (this) {
      closed = reason;
      replies = new ArrayList<>(unanswered);
    }
    replies.forEach(reply -> reply.failed(reason));
  }

  synchronized boolean isClosed() {
    return closed != null;
  }

  private <T> void run(
      CompletableFuture<?> wanted, Reply<T> once, Function<Reply<T>, Cancellable> work) {
    if (isClosed()) {
      return;
    }
    Cancellable underWay = wanted.isDone() ? Cancellable.NONE : work.apply(once);
    wanted.whenComplete(
        (value, failure) -> {
          if (settle(once)) {
            engine.loop().execute(underWay::cancel);
          }
        });
  }

  private synchronized @Nullable LoadException admit(Reply<?> reply) {
    if (closed == null) {
      unanswered.add(reply);
    }
    return closed;
  }

  private synchronized boolean settle(Reply<?> reply) {
    return unanswered.remove(reply);
  }
}
