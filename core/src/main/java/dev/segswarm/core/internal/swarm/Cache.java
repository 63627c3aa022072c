package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.storage.SegmentKey;
import dev.segswarm.storage.SegmentStorage;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The node's store as the loop sees it: results come back on the loop, and nothing throws. */
final class Cache {
  private static final Logger LOG = LoggerFactory.getLogger(Cache.class);
  private static final long CLEAN_EVERY = 10 * SECOND;

  /** Takes a result, or the reason for having none. */
  interface Outcome<T> {
    void accept(@Nullable T result, @Nullable Throwable failure);
  }

  private final EventLoop loop;
  private final SegmentStorage storage;
  private final Map<String, Swarm> swarms;
  private final Alarm alarm;
  private boolean cleaning;
  private boolean again;
  private long warnedAt = LONG_AGO;

  Cache(EventLoop loop, SegmentStorage storage, Map<String, Swarm> swarms) {
    this.loop = loop;
    this.storage = storage;
    this.swarms = swarms;
    this.alarm = new Alarm(loop, this::clean);
  }

  /** Calls the store. A result that is ready comes before this returns. */
  <T> void call(Function<SegmentStorage, CompletionStage<T>> operation, Outcome<T> outcome) {
    CompletableFuture<T> future;
    try {
      future = operation.apply(storage).toCompletableFuture();
    } catch (RuntimeException e) {
      outcome.accept(null, e);
      return;
    }
    if (future.isDone() && !future.isCompletedExceptionally()) {
      outcome.accept(future.join(), null);
    } else {
      future.whenComplete(
          (result, failure) -> loop.execute(() -> outcome.accept(result, unwrap(failure))));
    }
  }

  void remove(SegmentKey key) {
    call(store -> store.remove(key), (nothing, failure) -> warn(failure));
  }

  /** Lets the store evict, and tells each swarm what it lost. */
  void clean() {
    again = cleaning;
    if (cleaning) {
      return;
    }
    cleaning = true;
    Set<SegmentKey> locked = new HashSet<>();
    swarms.values().forEach(swarm -> swarm.lockQueued(locked));
    call(
        store -> store.clean(locked),
        (dropped, failure) -> {
          warn(failure);
          for (SegmentKey key : dropped == null ? List.<SegmentKey>of() : dropped) {
            Swarm swarm = swarms.get(key.swarm());
            if (swarm != null) {
              swarm.shelf.onEvicted(key);
            }
          }
          cleaning = false;
          alarm.setFor(loop.nanoTime() + (again ? 0 : CLEAN_EVERY));
        });
  }

  /** Logs a failure of the store, once a minute at most. */
  void warn(@Nullable Throwable failure) {
    if (failure != null && loop.nanoTime() - warnedAt > MINUTE) {
      warnedAt = loop.nanoTime();
      LOG.warn("The segment store failed: {}", failure.toString());
    }
  }

  void close() {
    alarm.stop();
  }

  static @Nullable Throwable unwrap(@Nullable Throwable failure) {
    boolean wrapped = failure instanceof CompletionException && failure.getCause() != null;
    return failure != null && wrapped ? failure.getCause() : failure;
  }
}
