package dev.segswarm.player.internal.history;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.player.internal.identity.ContentTag;
import dev.segswarm.storage.SegmentKey;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The ids of a rendition's segments in the store. A store on disk outlives a new encoding, so an id
 * comes from the file's name, range and encryption. It shows none, as a name may hold a token. A
 * number keeps its id until it is forgotten, so a new token causes no second download.
 */
final class StoredIds {
  /** A sweep looks at every id, so it waits for a share of new ones, and for this many at least. */
  private static final int LEAST_SWEEP = 8;

  private final NavigableMap<Long, String> given = new TreeMap<>();

  /**
   * Those that an earlier visit stored, and that have not been compared with the origin's since.
   */
  private final Map<Long, SegmentKey> inherited = new HashMap<>();

  /** The others that are stored, ordered by when they were last fetched or checked. */
  private final Set<Long> byAge = new LinkedHashSet<>();

  /** Kept because a queue is described anew each time that a deadline moves. */
  private final Map<Long, Long> tags = new HashMap<>();

  private int sweepAt = LEAST_SWEEP;

  static String fresh(String key, MediaSegment segment) {
    String file =
        Urls.mediaName(segment.url())
            + ContentTag.rangeOf(segment)
            + ContentTag.encryptionOf(segment);
    return key + '+' + segment.number() + '+' + Integer.toHexString(file.hashCode());
  }

  String of(String key, MediaSegment segment) {
    return given.computeIfAbsent(segment.number(), number -> fresh(key, segment));
  }

  long tagOf(MediaSegment segment, ContentTag digest) {
    return tags.computeIfAbsent(segment.number(), number -> digest.of(segment));
  }

  /** Takes a segment from an earlier run under the id that it has. */
  void adopt(SegmentKey stored) {
    given.put(stored.number(), stored.id());
    inherited.put(stored.number(), stored);
  }

  @Nullable SegmentKey inherited(long number) {
    return inherited.get(number);
  }

  /** Gives the numbers of the inherited segments, which count as such no longer. */
  Set<Long> takeInherited() {
    Set<Long> numbers = Set.copyOf(inherited.keySet());
    inherited.clear();
    return numbers;
  }

  /** The segment has just been fetched, or found to be the origin's. */
  void onFresh(long number) {
    inherited.remove(number);
    byAge.remove(number);
    if (given.containsKey(number)) {
      byAge.add(number);
    }
  }

  /** Some stored segments, those of this visit first and the oldest of them at the front. */
  List<SegmentKey> oldestFirst(List<SegmentKey> stored) {
    Map<Long, SegmentKey> rest = new LinkedHashMap<>();
    stored.stream().filter(this::isOurs).forEach(key -> rest.put(key.number(), key));
    List<SegmentKey> ordered = new ArrayList<>();
    byAge.stream().filter(rest::containsKey).forEach(number -> ordered.add(rest.get(number)));
    rest.values().stream().filter(key -> !byAge.contains(key.number())).forEach(ordered::add);
    return ordered;
  }

  boolean isOurs(SegmentKey stored) {
    return stored.id().equals(given.get(stored.number()));
  }

  boolean isEmpty() {
    return given.isEmpty();
  }

  void forget(LongPredicate numbers) {
    given.keySet().removeIf(numbers::test);
    inherited.keySet().removeIf(numbers::test);
    byAge.removeIf(numbers::test);
    tags.keySet().removeIf(numbers::test);
  }

  /** Now and then drops the ids of segments that were loaded and have left the store since. */
  void forgetEvicted(LongPredicate isStored) {
    if (byAge.size() >= sweepAt) {
      Set<Long> gone = new HashSet<>(byAge);
      gone.removeIf(isStored::test);
      forget(gone::contains);
      sweepAt = byAge.size() + Math.max(LEAST_SWEEP, byAge.size() / 4);
    }
  }

  void forgetBefore(long number) {
    while (!given.isEmpty() && given.firstKey() < number) {
      Long gone = given.pollFirstEntry().getKey();
      inherited.remove(gone);
      byAge.remove(gone);
      tags.remove(gone);
    }
  }
}
