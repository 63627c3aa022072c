package dev.segswarm.core.internal.store;

import dev.segswarm.core.LoadedSegment;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentKey;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Which of one rendition's segments are in the store, and the way to them. */
public final class CachedSegments implements NodeCache.Tenant {
  private static final Logger LOG = LoggerFactory.getLogger(CachedSegments.class);

  /** Segments stay on the heap until the store has them, so a slow store holds up a seeder. */
  private static final int MAX_SAVING = 3;

  /** The store is asked again after this time, and then after twice as long each time. */
  private static final long FIRST_RELIST = 2 * Nanos.SECOND;

  private static final long LONGEST_RELIST = 30 * Nanos.SECOND;

  /** Hears of changes that the store brings about. */
  public interface Listener {
    /** The store has said what it holds. */
    void onListed();

    /** A segment is gone. If it was unreadable, whoever queued it needs it again. */
    void onLost(long number, boolean unreadable);

    /** Names the segments that are queued, which are not evicted. */
    void forEachQueued(LongConsumer action);
  }

  /** A stored segment, and how it came. */
  public static final class Entry {
    private final SegmentKey key;
    private final double speed;
    private final @Nullable String requestUrl;
    private final @Nullable String responseUrl;
    private int size;
    private boolean firstHand;
    private long contentTag;

    /** The bytes, until the store has them. */
    private @Nullable SegmentBytes unsaved;

    private @Nullable List<Consumer<@Nullable SegmentBytes>> waiting;

    /** For a segment from an earlier run. */
    public Entry(SegmentKey key) {
      this(key, 0, null, null);
    }

    public Entry(
        SegmentKey key, double speed, @Nullable String requestUrl, @Nullable String responseUrl) {
      this.key = key;
      this.speed = speed;
      this.requestUrl = requestUrl;
      this.responseUrl = responseUrl;
    }

    public SegmentKey key() {
      return key;
    }

    /** 0 until a segment from an earlier run has been read. */
    public int size() {
      return size;
    }

    /** See {@link Segment#contentTag}. 0 until a segment from an earlier run has been wanted. */
    public long contentTag() {
      return contentTag;
    }

    /** Takes the tag of the segment that it is known to be. */
    public void tagAs(Segment segment) {
      contentTag = segment.contentTag();
    }

    /** Whether all of it came from the origin, as far as is known. */
    public boolean isFirstHand() {
      return firstHand;
    }

    public void setFirstHand(boolean fromOrigin) {
      firstHand = fromOrigin;
    }

    public LoadedSegment with(Segment segment, SegmentBytes data) {
      return new LoadedSegment(segment, data, speed, requestUrl, responseUrl);
    }
  }

  private final SwarmContext swarm;
  private final NodeCache cache;
  private final Listener listener;
  private final NavigableMap<Long, Entry> entries = new TreeMap<>();

  // Nearly every message asks for the newest segment, or for one that is newer still.
  private long newestNumber = -1;
  private @Nullable Entry newest;
  private boolean listed;
  private long floor;

  /** What was forgotten before the store had said what it holds. */
  private LongPredicate voided = number -> false;

  /** Whether the store has ever answered with its content. */
  private boolean known;

  /** Segments that could not be read. They may be back, as when a disk is mounted again. */
  private final Map<Long, SegmentKey> unreadable = new HashMap<>(0);

  private final Alarm relisting;
  private long relistPause = FIRST_RELIST;

  private int saving;

  public CachedSegments(SwarmContext swarm, NodeCache cache, Listener listener) {
    this.swarm = swarm;
    this.cache = cache;
    this.listener = listener;
    relisting = new Alarm(swarm.loop(), this::list);
  }

  /** Learns what an earlier run, or an earlier visit to this rendition, left in the store. */
  public void open() {
    cache.addTenant(swarm.rendition().key(), this);
    list();
  }

  public void close() {
    relisting.stop();
    cache.removeTenant(swarm.rendition().key());
  }

  public boolean isListed() {
    return listed;
  }

  /** Whether the store is so far behind that fetching more for it would only fill the heap. */
  public boolean isBehind() {
    return saving >= MAX_SAVING;
  }

  public int count() {
    return entries.size();
  }

  public boolean has(long number) {
    return get(number) != null;
  }

  public @Nullable Entry get(long number) {
    if (number < newestNumber) {
      return entries.get(number);
    }
    return number == newestNumber ? newest : null;
  }

  /** The entry under a number, if it is for this very segment. */
  public @Nullable Entry get(long number, Segment segment) {
    Entry entry = get(number);
    return entry != null && entry.key.id().equals(segment.id()) ? entry : null;
  }

  /** In rising order. */
  public List<Long> numbers() {
    return new ArrayList<>(entries.keySet());
  }

  /** Serves the segment from now on, and says when the store has it, or why it does not. */
  public void put(Entry entry, SegmentBytes data, Consumer<@Nullable Throwable> done) {
    entry.size = data.size();
    entry.unsaved = data;
    saving++;
    add(entry);
    cache.call(
        storage -> storage.store(entry.key, data),
        (nothing, failure) -> {
          entry.unsaved = null;
          if (saving-- == MAX_SAVING) {
            swarm.wake();
          }
          if (failure != null) {
            cache.warn(failure);
            lose(entry, false);
          }
          done.accept(failure);
          cache.clean();
        });
  }

  /** Gives the bytes, at once if they are in memory, or null if the store has lost them. */
  public void read(Entry entry, Consumer<@Nullable SegmentBytes> then) {
    if (entry.unsaved != null) {
      then.accept(entry.unsaved);
      return;
    }
    if (entry.waiting != null) {
      entry.waiting.add(then);
      return;
    }
    List<Consumer<@Nullable SegmentBytes>> waiting = new ArrayList<>(1);
    waiting.add(then);
    entry.waiting = waiting;
    cache.call(
        storage -> storage.get(entry.key),
        (found, failure) -> {
          entry.waiting = null;
          SegmentBytes data = found == null ? null : found.orElse(null);
          if (data == null) {
            lose(entry, true);
          } else {
            entry.size = data.size();
          }
          waiting.forEach(each -> each.accept(data));
        });
  }

  public void remove(long number) {
    Entry entry = entries.get(number);
    if (entry != null) {
      lose(entry, false);
      cache.remove(entry.key);
    }
  }

  public void forgetBefore(long number) {
    floor = number;
    unreadable.keySet().removeIf(each -> each < number);
    while (!entries.isEmpty() && entries.firstKey() < number) {
      remove(entries.firstKey());
    }
  }

  public void forgetAll() {
    forget(number -> true);
  }

  public void forget(LongPredicate numbers) {
    unreadable.keySet().removeIf(numbers::test);
    voided = known ? voided : voided.or(numbers);
    numbers().stream().filter(numbers::test).forEach(this::remove);
  }

  @Override
  public void lock(Set<SegmentKey> locked) {
    if (entries.isEmpty()) {
      return;
    }
    listener.forEachQueued(
        number -> {
          Entry entry = get(number);
          if (entry != null) {
            locked.add(entry.key);
          }
        });
  }

  @Override
  public void onEvicted(SegmentKey key) {
    Entry entry = entries.get(key.number());
    if (entry != null && entry.key.equals(key) && entry.unsaved == null) {
      lose(entry, false);
    }
  }

  private void list() {
    cache.call(
        storage -> storage.list(swarm.rendition().key()),
        (keys, failure) -> {
          if (keys == null && !listed) {
            LOG.warn(
                "The store could not be listed, and will be asked again: {}",
                String.valueOf(failure));
          }
          int before = entries.size();
          Objects.requireNonNullElse(keys, List.<SegmentKey>of()).forEach(this::onListed);
          known |= keys != null;
          if (known && unreadable.isEmpty()) {
            relistPause = FIRST_RELIST;
          } else {
            listLater();
          }
          if (!listed || entries.size() > before) {
            listed = true;
            listener.onListed();
          }
        });
  }

  private void onListed(SegmentKey key) {
    long number = key.number();
    if (!known && (voided.test(number) || number < floor)) {
      cache.remove(key);
    } else if (known
        ? key.equals(unreadable.get(number))
        : !listed || !entries.containsKey(number)) {
      add(new Entry(key));
    }
  }

  private void listLater() {
    relisting.setFor(swarm.now() + relistPause);
    relistPause = Math.min(LONGEST_RELIST, 2 * relistPause);
  }

  private void add(Entry entry) {
    unreadable.remove(entry.key.number());
    entries.put(entry.key.number(), entry);
    if (entry.key.number() >= newestNumber) {
      newestNumber = entry.key.number();
      newest = entry;
    }
  }

  private void lose(Entry entry, boolean failedToRead) {
    if (entries.remove(entry.key.number(), entry)) {
      newest = newest == entry ? null : newest;
      if (failedToRead) {
        if (unreadable.isEmpty()) {
          listLater();
        }
        unreadable.put(entry.key.number(), entry.key);
      }
      listener.onLost(entry.key.number(), failedToRead);
    }
  }
}
