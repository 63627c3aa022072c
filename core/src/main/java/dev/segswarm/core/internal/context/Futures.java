package dev.segswarm.core.internal.context;

import dev.segswarm.core.internal.EventLoop;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** Brings the results of work that was done elsewhere back to the event loop. */
public final class Futures {
  /** Takes a result, or the reason for having none. */
  public interface Outcome<T> {
    void accept(@Nullable T result, @Nullable Throwable failure);
  }

  private Futures() {}

  /** Gives the outcome on a later turn of the loop. */
  public static <T> void whenDone(CompletionStage<T> stage, EventLoop loop, Outcome<T> outcome) {
    stage.whenComplete(
        (result, failure) -> loop.execute(() -> outcome.accept(result, unwrap(failure))));
  }

  private static @Nullable Throwable unwrap(@Nullable Throwable failure) {
    boolean wrapped = failure instanceof CompletionException && failure.getCause() != null;
    return failure != null && wrapped ? failure.getCause() : failure;
  }
}
