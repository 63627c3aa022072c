package dev.segswarm.player.internal;

import dev.segswarm.core.LoadException;
import java.util.function.Consumer;

/** Receives the one outcome of a request, on the loop, perhaps before the call has returned. */
public interface Reply<T> {
  void ok(T value);

  void failed(LoadException failure);

  static <T> Reply<T> of(Consumer<T> onValue, Consumer<LoadException> onFailure) {
    return new Reply<>() {
      @Override
      public void ok(T value) {
        onValue.accept(value);
      }

      @Override
      public void failed(LoadException failure) {
        onFailure.accept(failure);
      }
    };
  }

  /** For whoever only waits for a request to end. */
  static <T> Reply<T> always(Runnable task) {
    return of(value -> task.run(), failure -> task.run());
  }

  /** For a request that is made for its effect, and whose failure is reported elsewhere. */
  static <T> Reply<T> ignored() {
    return of(value -> {}, failure -> {});
  }
}
