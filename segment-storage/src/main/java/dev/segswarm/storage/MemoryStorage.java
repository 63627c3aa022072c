package dev.segswarm.storage;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Policy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/**
 * Keeps segments on the heap. Every stage is complete when it is returned, and there is no thread.
 * {@link #clean} drops the least recently used segments first.
 */
public final class MemoryStorage implements SegmentStorage {
  private static final Duration FOREVER = Duration.ofDays(100 * 365);

  private static final class Held {
    final SegmentBytes data;
    long usedAt;

    Held(SegmentBytes data, long usedAt) {
      this.data = data;
      this.usedAt = usedAt;
    }
  }

  // Caffeine keeps the order of use. It is given no limit, as it could not spare locked segments.
  // Its own clock stands still, or it would reorder them by times that it rounds to a second.
  private final Cache<SegmentKey, Held> cache;
  private final Policy.FixedExpiration<SegmentKey, Held> byLastUse;
  private final KeysBySwarm keys = new KeysBySwarm();
  private final int maxCount;
  private final long maxBytes;
  private final long lifeNanos;
  private final LongSupplier ticker;
  private int count;
  private long bytes;

  /** No segment was last used before this, so most calls of clean need not look at any. */
  private long earliestUse;

  private MemoryStorage(Builder builder) {
    maxCount = builder.maxCount;
    maxBytes = builder.maxBytes;
    lifeNanos = builder.life.toNanos();
    ticker = builder.ticker;
    earliestUse = ticker.getAsLong();
    cache =
        Caffeine.newBuilder()
            .executor(Runnable::run)
            .ticker(() -> 0)
            .expireAfterAccess(FOREVER)
            .build();
    byLastUse = cache.policy().expireAfterAccess().orElseThrow();
  }

  /** Starts a store with no limits and no expiry. */
  public static Builder builder() {
    return new Builder();
  }

  @Override
  public synchronized CompletionStage<Void> store(SegmentKey key, SegmentBytes data) {
    Held held = new Held(Objects.requireNonNull(data, "data"), ticker.getAsLong());
    drop(key);
    cache.put(key, held);
    keys.add(key, data.size());
    count++;
    bytes += data.size();
    return completedFuture(null);
  }

  @Override
  public synchronized CompletionStage<Optional<SegmentBytes>> get(SegmentKey key) {
    Held held = cache.getIfPresent(key);
    if (held == null) {
      return completedFuture(Optional.empty());
    }
    held.usedAt = ticker.getAsLong();
    // Caffeine forgets reads once their buffer is full, which would blur the order.
    cache.cleanUp();
    return completedFuture(Optional.of(held.data));
  }

  @Override
  public synchronized CompletionStage<List<SegmentKey>> list(String swarm) {
    return completedFuture(keys.of(swarm));
  }

  @Override
  public synchronized CompletionStage<List<SegmentKey>> clean(Set<SegmentKey> locked) {
    long now = ticker.getAsLong();
    if (count <= maxCount && bytes <= maxBytes && now - earliestUse < lifeNanos) {
      return completedFuture(List.of());
    }
    List<SegmentKey> dropped = byLastUse.oldest(entries -> choose(entries, locked, now));
    dropped.forEach(this::drop);
    return completedFuture(dropped);
  }

  @Override
  public synchronized CompletionStage<Void> remove(SegmentKey key) {
    drop(key);
    return completedFuture(null);
  }

  @Override
  public synchronized OptionalLong bytesOf(String swarm) {
    return OptionalLong.of(keys.bytesOf(swarm));
  }

  @Override
  public synchronized void close() {
    cache.invalidateAll();
    keys.clear();
    count = 0;
    bytes = 0;
  }

  private List<SegmentKey> choose(
      Stream<Policy.CacheEntry<SegmentKey, Held>> oldestFirst, Set<SegmentKey> locked, long now) {
    List<SegmentKey> chosen = new ArrayList<>();
    long bytesLeft = bytes;
    long longestIdle = 0;
    for (Iterator<Policy.CacheEntry<SegmentKey, Held>> it = oldestFirst.iterator();
        it.hasNext(); ) {
      Policy.CacheEntry<SegmentKey, Held> entry = it.next();
      long idle = now - entry.getValue().usedAt;
      boolean due = count - chosen.size() > maxCount || bytesLeft > maxBytes || idle >= lifeNanos;
      if (due && !locked.contains(entry.getKey())) {
        chosen.add(entry.getKey());
        bytesLeft -= entry.getValue().data.size();
      } else {
        longestIdle = Math.max(longestIdle, idle);
        if (!due) {
          break;
        }
      }
    }
    earliestUse = now - longestIdle;
    return chosen;
  }

  private void drop(SegmentKey key) {
    Held held = cache.asMap().remove(key);
    if (held != null) {
      keys.remove(key, held.data.size());
      count--;
      bytes -= held.data.size();
    }
  }

  /** Collects a store's limits. Locked segments count towards them, but are never dropped. */
  public static final class Builder {
    private int maxCount = Integer.MAX_VALUE;
    private long maxBytes = Long.MAX_VALUE;
    private Duration life = FOREVER;
    private LongSupplier ticker = System::nanoTime;

    private Builder() {}

    /** The most segments kept. */
    public Builder maxCount(int maxCount) {
      if (maxCount < 0) {
        throw new IllegalArgumentException("maxCount must be 0 or more, not " + maxCount);
      }
      this.maxCount = maxCount;
      return this;
    }

    /** The most bytes kept. */
    public Builder maxBytes(long maxBytes) {
      if (maxBytes < 0) {
        throw new IllegalArgumentException("maxBytes must be 0 or more, not " + maxBytes);
      }
      this.maxBytes = maxBytes;
      return this;
    }

    /** How long after it was last stored or read a segment is dropped. */
    public Builder expireAfterAccess(Duration life) {
      if (life.isNegative() || life.isZero()) {
        throw new IllegalArgumentException(
            "expireAfterAccess must be longer than zero, not " + life);
      }
      this.life = life.compareTo(FOREVER) > 0 ? FOREVER : life;
      return this;
    }

    /** The clock for expiry, in nanoseconds. The default is {@link System#nanoTime}. */
    public Builder ticker(LongSupplier nanos) {
      this.ticker = Objects.requireNonNull(nanos, "ticker");
      return this;
    }

    /** An empty store. */
    public MemoryStorage build() {
      return new MemoryStorage(this);
    }
  }
}
