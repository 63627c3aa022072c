package dev.segswarm.core.internal.swarm;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Where a peer's stream was found to be ours, and where not. A stretch is the segments between two
 * discontinuities. An origin may fill one differently for each viewer, as with advertisements, so a
 * sample speaks for its own stretch alone.
 */
final class Stretches {
  /** More than the queue can span. One that is forgotten is checked again. */
  private static final int KEPT = 64;

  private final Map<Long, Boolean> sameByStretch = new LinkedHashMap<>(2);

  /** Most streams have one stretch, and every piece asks about it. */
  private long lastSame = -1;

  boolean isSame(long stretch) {
    return stretch == lastSame || sameByStretch.getOrDefault(stretch, false);
  }

  boolean differs(long stretch) {
    return stretch != lastSame && !sameByStretch.getOrDefault(stretch, true);
  }

  void note(long stretch, boolean same) {
    sameByStretch.remove(stretch);
    sameByStretch.put(stretch, same);
    lastSame = same ? stretch : -1;
    if (sameByStretch.size() > KEPT) {
      sameByStretch.remove(sameByStretch.keySet().iterator().next());
    }
  }

  void clear() {
    sameByStretch.clear();
    lastSame = -1;
  }
}
