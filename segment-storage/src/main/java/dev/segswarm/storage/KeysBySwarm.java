package dev.segswarm.storage;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A store's keys and bytes by swarm, so that asking about one does not read those of all others.
 */
final class KeysBySwarm {
  private static final class Stored {
    final Set<SegmentKey> keys = new LinkedHashSet<>(2);
    long bytes;
  }

  private final Map<String, Stored> swarms = new HashMap<>();

  /** The key must be absent. */
  void add(SegmentKey key, int size) {
    Stored stored = swarms.computeIfAbsent(key.swarm(), swarm -> new Stored());
    stored.keys.add(key);
    stored.bytes += size;
  }

  void remove(SegmentKey key, int size) {
    Stored stored = swarms.get(key.swarm());
    if (stored != null && stored.keys.remove(key)) {
      stored.bytes -= size;
      if (stored.keys.isEmpty()) {
        swarms.remove(key.swarm());
      }
    }
  }

  List<SegmentKey> of(String swarm) {
    Stored stored = swarms.get(swarm);
    return stored == null ? List.of() : List.copyOf(stored.keys);
  }

  long bytesOf(String swarm) {
    Stored stored = swarms.get(swarm);
    return stored == null ? 0 : stored.bytes;
  }

  void clear() {
    swarms.clear();
  }
}
