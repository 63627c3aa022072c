package dev.segswarm.storage;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A store's keys by their swarm, so that listing one swarm does not read those of all others. */
final class KeysBySwarm {
  private final Map<String, Set<SegmentKey>> keys = new HashMap<>();

  void add(SegmentKey key) {
    keys.computeIfAbsent(key.swarm(), swarm -> new LinkedHashSet<>(2)).add(key);
  }

  void remove(SegmentKey key) {
    Set<SegmentKey> ofSwarm = keys.get(key.swarm());
    if (ofSwarm != null && ofSwarm.remove(key) && ofSwarm.isEmpty()) {
      keys.remove(key.swarm());
    }
  }

  List<SegmentKey> of(String swarm) {
    return List.copyOf(keys.getOrDefault(swarm, Set.of()));
  }

  void clear() {
    keys.clear();
  }
}
