package dev.segswarm.player.internal.history;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.player.internal.identity.ContentTag;
import dev.segswarm.storage.SegmentKey;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongPredicate;

/**
 * The ids of a rendition's segments in the store. A store on disk outlives a new encoding, so an id
 * comes from the file's name, range and encryption. It shows none, as a name may hold a token. A
 * number keeps its id until it is forgotten, so a new token causes no second download.
 */
final class StoredIds {
  private final NavigableMap<Long, String> given = new TreeMap<>();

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

  /** Takes a segment from an earlier run under the id that it has. */
  void adopt(SegmentKey stored) {
    given.put(stored.number(), stored.id());
  }

  boolean isOurs(SegmentKey stored) {
    return stored.id().equals(given.get(stored.number()));
  }

  boolean isEmpty() {
    return given.isEmpty();
  }

  void forget(LongPredicate numbers) {
    given.keySet().removeIf(numbers::test);
  }

  void forgetBefore(long number) {
    while (!given.isEmpty() && given.firstKey() < number) {
      given.pollFirstEntry();
    }
  }
}
