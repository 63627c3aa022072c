package dev.segswarm.core.internal.store;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.context.Futures;
import dev.segswarm.storage.SegmentKey;
import dev.segswarm.storage.SegmentStorage;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The node's store as the loop sees it: results come back on the loop, and nothing throws. */
public final class NodeCache {
  private static final Logger LOG = LoggerFactory.getLogger(NodeCache.class);
  private static final long CLEAN_EVERY = 10 * SECOND;

  /**
   * Cleaning asks each rendition for its locks, so with many of them it is put off this long for
   * each.
   */
  private static final long PAUSE_PER_TENANT = Nanos.MILLI / 50;

  private static final int MOST_TENANTS_WITHOUT_PAUSE = 100;

  /** One rendition's share of the store. */
  interface Tenant {
    /** Adds the segments that must not be evicted. */
    void lock(Set<SegmentKey> locked);

    void onEvicted(SegmentKey key);
  }

  private final EventLoop loop;
  private final SegmentStorage storage;
  private final Map<String, Tenant> tenants = new HashMap<>();
  private final Alarm alarm;
  private boolean cleaning;
  private boolean again;
  private long cleanedAt = LONG_AGO;
  private long warnedAt = LONG_AGO;

  public NodeCache(EventLoop loop, SegmentStorage storage) {
    this.loop = loop;
    this.storage = storage;
    this.alarm = new Alarm(loop, this::clean);
  }

  /** Calls the store. A result that is ready comes before this returns. */
  public <T> void call(
      Function<SegmentStorage, CompletionStage<T>> operation, Futures.Outcome<T> outcome) {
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
      Futures.whenDone(future, loop, outcome);
    }
  }

  public void close() {
    alarm.stop();
  }

  void addTenant(String rendition, Tenant tenant) {
    tenants.put(rendition, tenant);
  }

  void removeTenant(String rendition) {
    tenants.remove(rendition);
  }

  void remove(SegmentKey key) {
    call(store -> store.remove(key), (nothing, failure) -> warn(failure));
  }

  /** Lets the store evict, and tells each rendition what it lost. */
  void clean() {
    again = cleaning;
    if (cleaning) {
      return;
    }
    long allowedAt = cleanedAt + PAUSE_PER_TENANT * tenants.size();
    if (tenants.size() > MOST_TENANTS_WITHOUT_PAUSE && loop.nanoTime() < allowedAt) {
      alarm.setFor(allowedAt);
      return;
    }
    cleanedAt = loop.nanoTime();
    cleaning = true;
    Set<SegmentKey> locked = new HashSet<>();
    tenants.values().forEach(tenant -> tenant.lock(locked));
    call(
        store -> store.clean(locked),
        (dropped, failure) -> {
          warn(failure);
          for (SegmentKey key : dropped == null ? List.<SegmentKey>of() : dropped) {
            Tenant tenant = tenants.get(key.swarm());
            if (tenant != null) {
              tenant.onEvicted(key);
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
}
