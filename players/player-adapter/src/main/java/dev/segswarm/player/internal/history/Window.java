package dev.segswarm.player.internal.history;

import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.SegmentList;
import java.util.ArrayList;
import java.util.List;

/** Remembers what has left a live list, for players whose copy of the manifest is older. */
final class Window {
  private static final int REMEMBERED = 32;

  /** Peers' manifests may be a little older too, so the last few stay in the store. */
  private static final int SPARED = 2;

  private SegmentList departed = SegmentList.empty();
  private SegmentList list = SegmentList.empty();

  /** Gives the number before which the store may drop all, or -1 if nothing has left. */
  long moveTo(SegmentList next) {
    if (next.isEmpty() || next == list) {
      return -1;
    }
    int kept = list.indexOfNumber(next.get(0).number());
    boolean passed = kept < 0 && !list.isEmpty() && list.get(0).number() < next.get(0).number();
    int gone = passed ? list.size() : Math.max(0, kept);
    SegmentList old = list;
    list = next;
    if (gone == 0) {
      return -1;
    }
    List<MediaSegment> all = new ArrayList<>(departed);
    // A list that grew back at its start gives some numbers a second time.
    all.removeIf(segment -> old.indexOfNumber(segment.number()) >= 0);
    all.addAll(old.subList(Math.max(0, gone - REMEMBERED), gone));
    all.subList(0, Math.max(0, all.size() - REMEMBERED)).clear();
    departed = SegmentList.of(all);
    return all.get(Math.max(0, all.size() - SPARED)).number();
  }

  /** It does not change as the window moves on. */
  SegmentList departed() {
    return departed;
  }
}
