package dev.segswarm.player.internal.seed;

import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Engine;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/**
 * How much of the cache a seeder's titles take, without a look at each of thousands in every pass.
 */
final class StoreUsage {
  /** What a title has in the store. Segments are counted only if the cache limits their number. */
  record Amount(long segments, long bytes) {}

  /**
   * Only evictions change what a dormant title holds, and they happen only in a cache that is full.
   */
  private static final long RECOUNT_EVERY = 10 * SECOND;

  private final Engine engine;
  private final Set<Supplier<Amount>> followed = new HashSet<>();
  private final Map<Supplier<Amount>, Amount> frozen = new HashMap<>();
  private long frozenSegments;
  private long frozenBytes;
  private long countedAt;

  StoreUsage(Engine engine) {
    this.engine = engine;
  }

  /** Counts a title anew each time, as it may be storing segments. */
  void follow(Supplier<Amount> title) {
    remove(title);
    followed.add(title);
  }

  /** Counts a title now, and again only every few seconds. */
  void freeze(Supplier<Amount> title) {
    remove(title);
    Amount amount = title.get();
    frozen.put(title, amount);
    frozenSegments += amount.segments;
    frozenBytes += amount.bytes;
  }

  void remove(Supplier<Amount> title) {
    followed.remove(title);
    Amount amount = frozen.remove(title);
    if (amount != null) {
      frozenSegments -= amount.segments;
      frozenBytes -= amount.bytes;
    }
  }

  /** The cache less all that the titles have stored. */
  Room freeRoom() {
    if (engine.loop().nanoTime() - countedAt > RECOUNT_EVERY) {
      countedAt = engine.loop().nanoTime();
      List.copyOf(frozen.keySet()).forEach(this::freeze);
    }
    Room free = Room.of(engine, 1);
    free.take(frozenSegments, frozenBytes);
    followed.stream()
        .map(Supplier::get)
        .forEach(amount -> free.take(amount.segments, amount.bytes));
    return free;
  }
}
