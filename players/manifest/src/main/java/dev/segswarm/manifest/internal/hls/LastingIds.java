package dev.segswarm.manifest.internal.hls;

import dev.segswarm.common.internal.Urls;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Gives a master playlist's entries the ids that they had in the reading before, in whatever order
 * they now stand. Players hold URLs with those ids, so an id never passes to another rendition.
 */
final class LastingIds {
  /** From the surest match to the loosest. Null where an entry has too little to go by. */
  private static final List<Function<MasterEntry, @Nullable String>> MATCHES =
      List.of(
          entry -> Redundancy.likeness(entry) + entry.groups() + entry.group() + entry.uri(),
          entry ->
              Redundancy.likeness(entry)
                  + entry.groups()
                  + entry.group()
                  + Urls.withoutQuery(entry.uri()),
          entry -> Redundancy.likeness(entry) + entry.tag().get("PATHWAY-ID"),
          entry -> entry.uri().isEmpty() ? null : entry.uri(),
          LastingIds::withoutBandwidth);

  private LastingIds() {}

  /** The ids for the entries, by their positions. New ones are marked with the reading's count. */
  static List<String> of(List<MasterEntry> entries, List<MasterEntry> previous, int reading) {
    Map<Integer, String> given = new HashMap<>();
    Set<String> taken = new HashSet<>();
    for (Function<MasterEntry, @Nullable String> match : MATCHES) {
      Map<String, Deque<String>> free = new HashMap<>();
      for (MasterEntry old : previous) {
        String key = taken.contains(old.id()) ? null : match.apply(old);
        if (key != null) {
          free.computeIfAbsent(old.id().charAt(0) + key, each -> new ArrayDeque<>()).add(old.id());
        }
      }
      for (int i = 0; i < entries.size(); i++) {
        MasterEntry entry = entries.get(i);
        String key = given.containsKey(i) ? null : match.apply(entry);
        Deque<String> ids = key == null ? null : free.get(entry.id().charAt(0) + key);
        if (ids != null && !ids.isEmpty()) {
          taken.add(ids.getFirst());
          given.put(i, ids.removeFirst());
        }
      }
    }
    List<String> ids = new ArrayList<>();
    for (int i = 0; i < entries.size(); i++) {
      ids.add(given.getOrDefault(i, entries.get(i).id() + "-r" + reading));
    }
    return ids;
  }

  /** Some servers measure the bandwidth anew for each request, and put tokens in their paths. */
  private static @Nullable String withoutBandwidth(MasterEntry entry) {
    Attributes tag = entry.tag();
    String looks = tag.get("RESOLUTION") + tag.get("NAME");
    return looks.isEmpty()
        ? null
        : looks + tag.get("FRAME-RATE") + tag.get("CODECS") + tag.get("LANGUAGE");
  }
}
