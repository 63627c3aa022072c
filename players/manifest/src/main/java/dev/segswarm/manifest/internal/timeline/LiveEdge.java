package dev.segswarm.manifest.internal.timeline;

import dev.segswarm.manifest.internal.model.Continuity;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.SegmentList;
import java.time.Duration;

/** Tells a refresh from an old copy and from a restart, by where a rendition's segments end. */
public final class LiveEdge {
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
    Duration lag = lastBefore.start().minus(last.start());
    boolean near =
        lag.compareTo(Continuity.LONGEST_LAG) <= 0
            || lag.compareTo(last.duration().multipliedBy(2)) <= 0;
    // Encoders begin at time zero, so a window that is back there is more likely new than stale.
    boolean backAtStart = after.get(0).start().isZero() && !before.get(0).start().isZero();
    boolean fits =
        last.end().compareTo(before.get(0).start()) <= 0
            || before.indexOfNumber(last.number()) >= 0;
    return near && fits && !backAtStart ? Continuity.STALE : Continuity.RESTARTED;
  }
}
