package org.teavm.classlib.java.util.concurrent;

import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** {@code CompletionStage}, as far as portable code uses it. */
public interface TCompletionStage<T> {
  TCompletionStage<T> whenComplete(
      BiConsumer<? super @Nullable T, ? super @Nullable Throwable> action);

  TCompletableFuture<T> toCompletableFuture();
}
