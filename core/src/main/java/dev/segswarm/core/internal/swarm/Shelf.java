package dev.segswarm.core.internal.swarm;

import dev.segswarm.core.LoadedSegment;
import dev.segswarm.core.Segment;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentKey;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Which of one rendition's segments are in the store, and the way to them. */
final class Shelf {
  private static final Logger LOG = LoggerFactory.getLogger(Shelf.class);
  private static final int MAX_SAVING = 3;

  /** A stored segment. */
  static final class Held {
    final SegmentKey key;

    /** 0 until a segment from an earlier run has been read. */
    int size;

    double speed;
    @Nullable String requestUrl;
    @Nullable String responseUrl;

    /** The bytes, until the store has them. */
    private @Nullable SegmentBytes unsaved;

    private @Nullable List<Consumer<@Nullable SegmentBytes>> waiting;

    Held(SegmentKey key) {
      this.key = key;
    }

    LoadedSegment with(Segment segment, SegmentBytes data) {
      return new LoadedSegment(segment, data, speed, requestUrl, responseUrl);
    }
  }

  private final Swarm swarm;
  private final Cache cache;
  private final NavigableMap<Long, Held> held = new TreeMap<>();

  // Nearly every message asks for the newest segment, or for one that is newer still.
  private long newestNumber = -1;
  private @Nullable Held newest;

  private boolean listed;
  private boolean voided;
  private long floor;
  private int saving;

  Shelf(Swarm swarm, Cache cache) {
    this.swarm = swarm;
    this.cache = cache;
  }

  /** Learns what an earlier run, or an earlier visit to this rendition, left in the store. */
  void list() {
    cache.call(
        storage -> storage.list(swarm.rendition.key()),
        (keys, failure) -> {
          if (keys == null) {
            LOG.warn("The store could not be listed: {}", String.valueOf(failure));
          }
          for (SegmentKey key : keys == null ? List.<SegmentKey>of() : keys) {
            if (voided || key.number() < floor) {
              cache.remove(key);
            } else {
              hold(new Held(key));
            }
          }
          listed = true;
          swarm.onListed();
        });
  }

  boolean isListed() {
    return listed;
  }

  /** Whether the store is so far behind that fetching more for it would only fill the heap. */
  boolean isBehind() {
    return saving >= MAX_SAVING;
  }

  int count() {
    return held.size();
  }

  boolean has(long number) {
    return get(number) != null;
  }

  boolean holds(long number, String id) {
    Held found = get(number);
    return found != null && found.key.id().equals(id);
  }

  @Nullable Held get(long number) {
    if (number < newestNumber) {
      return held.get(number);
    }
    return number == newestNumber ? newest : null;
  }

  List<Long> numbers() {
    return new ArrayList<>(held.keySet());
  }

  Collection<Held> between(long first, long last) {
    return held.subMap(first, true, last, true).values();
  }

  /** Serves the segment from now on, and says when the store has it, or why it does not. */
  void put(Held segment, SegmentBytes data, Consumer<@Nullable Throwable> done) {
    segment.size = data.size();
    segment.unsaved = data;
    saving++;
    hold(segment);
    cache.call(
        storage -> storage.store(segment.key, data),
        (nothing, failure) -> {
          segment.unsaved = null;
          if (saving-- == MAX_SAVING) {
            swarm.wake();
          }
          if (failure != null) {
            lose(segment);
          }
          done.accept(failure);
          cache.clean();
        });
  }

  /** Gives the bytes, at once if they are in memory, or null if the store has lost them. */
  void read(Held segment, Consumer<@Nullable SegmentBytes> then) {
    if (segment.unsaved != null) {
      then.accept(segment.unsaved);
      return;
    }
    if (segment.waiting != null) {
      segment.waiting.add(then);
      return;
    }
    List<Consumer<@Nullable SegmentBytes>> waiting = new ArrayList<>(1);
    waiting.add(then);
    segment.waiting = waiting;
    cache.call(
        storage -> storage.get(segment.key),
        (found, failure) -> {
          segment.waiting = null;
          SegmentBytes data = found == null ? null : found.orElse(null);
          if (data == null) {
            if (lose(segment)) {
              swarm.downloads.wantAgain(segment.key.number());
            }
          } else {
            segment.size = data.size();
          }
          waiting.forEach(each -> each.accept(data));
        });
  }

  void remove(long number) {
    Held segment = held.get(number);
    if (segment != null) {
      lose(segment);
      cache.remove(segment.key);
    }
  }

  void forgetBefore(long number) {
    floor = number;
    while (!held.isEmpty() && held.firstKey() < number) {
      remove(held.firstKey());
    }
  }

  void forgetAll() {
    voided = true;
    numbers().forEach(this::remove);
  }

  void onEvicted(SegmentKey key) {
    Held segment = held.get(key.number());
    if (segment != null && segment.key.equals(key) && segment.unsaved == null) {
      lose(segment);
    }
  }

  private void hold(Held segment) {
    held.put(segment.key.number(), segment);
    if (segment.key.number() >= newestNumber) {
      newestNumber = segment.key.number();
      newest = segment;
    }
  }

  private boolean lose(Held segment) {
    boolean wasHeld = held.remove(segment.key.number(), segment);
    if (wasHeld) {
      newest = newest == segment ? null : newest;
      swarm.onLost(segment.key.number());
    }
    return wasHeld;
  }
}
