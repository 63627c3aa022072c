package dev.segswarm.player;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.read.Decodable;
import dev.segswarm.player.internal.read.Loaded;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Brings a reader's pieces from the loop to the player's threads, where they are decrypted. A piece
 * may be on its way while the player seeks, so each carries the number of seeks that came before
 * it.
 */
final class PieceSource {
  /** The loop's answer: a step, or nothing at the end. */
  record Taken(Optional<Loaded> loaded, int seeks) {}

  private final Engine engine;
  private final LoopCalls calls;
  private final String url;
  private final IntSupplier seeks;
  private final Function<Reply<Taken>, Cancellable> take;
  private final Runnable onClose;

  /** Outlasts a wait that is cancelled or interrupted, so that its piece is not lost. */
  private @Nullable CompletableFuture<Taken> taking;

  private @Nullable Decodable last;
  private volatile int lastSeeks;
  private volatile boolean closed;

  /**
   * Connects to the loop.
   *
   * @param seeks counts the player's seeks as they are made
   * @param take runs on the loop, as does {@code onClose}
   */
  PieceSource(
      Engine engine,
      LoopCalls calls,
      String url,
      IntSupplier seeks,
      Function<Reply<Taken>, Cancellable> take,
      Runnable onClose) {
    this.engine = engine;
    this.calls = calls;
    this.url = url;
    this.seeks = seeks;
    this.take = take;
    this.onClose = onClose;
  }

  CompletableFuture<Optional<MediaPiece>> next() {
    CompletableFuture<Optional<MediaPiece>> result = new LoopFuture<>(engine.loop());
    completeWithNext(result);
    return result;
  }

  /** The same for a thread that blocks, which no slow listener can hold up. */
  Optional<MediaPiece> await() throws IOException {
    while (true) {
      CompletableFuture<Taken> answer = taking();
      try {
        Taken taken = answer.get();
        if (claim(answer, taken)) {
          return decode(taken);
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException("interrupted while waiting for a segment");
      } catch (ExecutionException e) {
        release(answer);
        throw e.getCause() instanceof IOException failure ? failure : new IOException(e.getCause());
      }
    }
  }

  /** False once the player has sought away from it, or closed the reader. */
  boolean isLastPieceWanted() {
    return !closed && lastSeeks == seeks.getAsInt();
  }

  void close() {
    closed = true;
    engine.loop().execute(onClose);
  }

  private void completeWithNext(CompletableFuture<Optional<MediaPiece>> result) {
    CompletableFuture<Taken> answer = taking();
    answer.whenComplete(
        (taken, failure) -> {
          Runnable deliver = () -> deliver(answer, taken, failure, result);
          if (calls.isClosed()) {
            // The node's callback threads may have ended.
            deliver.run();
          } else {
            engine.callbacks().execute(deliver);
          }
        });
  }

  private void deliver(
      CompletableFuture<Taken> answer,
      Taken taken,
      @Nullable Throwable failure,
      CompletableFuture<Optional<MediaPiece>> result) {
    if (result.isDone()) {
      return;
    }
    if (failure != null) {
      release(answer);
      result.completeExceptionally(failure);
    } else if (!claim(answer, taken)) {
      completeWithNext(result);
    } else {
      Decodable before = last();
      try {
        if (!result.complete(decode(taken))) {
          putBack(answer, before);
        }
      } catch (LoadException | RuntimeException e) {
        result.completeExceptionally(e);
      }
    }
  }

  private synchronized CompletableFuture<Taken> taking() {
    if (closed) {
      return CompletableFuture.failedFuture(Failures.closed(url));
    }
    if (taking == null) {
      CompletableFuture<Taken> answer = new LoopFuture<>(engine.loop());
      taking = answer;
      calls.<Taken>call(answer, Reply.of(answer::complete, answer::completeExceptionally), take);
      return answer;
    }
    return taking;
  }

  /** Whether the answer is the caller's to use: nobody else has, and no seek has outdated it. */
  private boolean claim(CompletableFuture<Taken> answer, Taken taken) {
    return release(answer) && taken.seeks == seeks.getAsInt();
  }

  private synchronized boolean release(CompletableFuture<Taken> answer) {
    boolean current = answer.equals(taking);
    taking = current ? null : taking;
    return current;
  }

  private synchronized void putBack(CompletableFuture<Taken> answer, @Nullable Decodable before) {
    taking = answer;
    last = before;
  }

  private synchronized @Nullable Decodable last() {
    return last;
  }

  private synchronized Optional<MediaPiece> decode(Taken taken) throws LoadException {
    last = taken.seeks == lastSeeks ? last : null;
    lastSeeks = taken.seeks;
    if (taken.loaded.isEmpty()) {
      return Optional.empty();
    }
    last = Decodable.of(taken.loaded.get(), last);
    return Optional.of(new MediaPiece(last));
  }
}
