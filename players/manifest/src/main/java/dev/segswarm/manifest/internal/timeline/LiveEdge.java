package dev.segswarm.manifest.internal.timeline;

import dev.segswarm.manifest.internal.model.Continuity;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.SegmentList;

/** Tells a refresh from an old copy and from a restart, by where a rendition's segments end. */
public final class LiveEdge {
  /** A cache may serve a copy that is this many segments old. Further back is a restart. */
  private static final int STALEST = 2;

  private LiveEdge() {}

  public static Continuity compare(SegmentList before, SegmentList after) {
    if (before.isEmpty() || after.isEmpty()) {
      return Continuity.CONTINUES;
    }
    MediaSegment last = after.get(after.size() - 1);
    MediaSegment lastBefore = before.get(before.size() - 1);
    if (last.start().compareTo(lastBefore.start()) >= 0) {
      return Continuity.CONTINUES;
    }
    int index = before.indexOfNumber(last.number());
    return index >= 0 && index >= before.size() - 1 - STALEST
        ? Continuity.STALE
        : Continuity.RESTARTED;
  }
}
