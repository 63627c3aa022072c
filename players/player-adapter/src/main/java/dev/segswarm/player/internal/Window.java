package dev.segswarm.player.internal;

import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.SegmentList;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Remembers what has left a live list, for players whose copy of the manifest is older. */
final class Window {
  private static final int REMEMBERED = 32;

  /** Peers' manifests may be a little older too, so the last few stay in the store. */
  private static final int SPARED = 2;

  private final List<MediaSegment> departed = new ArrayList<>(0);
  private SegmentList list = SegmentList.empty();

  void moveTo(SegmentList next, @Nullable SegmentQueue queue) {
    if (next.isEmpty() || next == list) {
      return;
    }
    int kept = list.indexOfNumber(next.get(0).number());
    boolean passed = kept < 0 && !list.isEmpty() && list.get(0).number() < next.get(0).number();
    int gone = passed ? list.size() : Math.max(0, kept);
    departed.addAll(list.subList(Math.max(0, gone - REMEMBERED), gone));
    departed.subList(0, Math.max(0, departed.size() - REMEMBERED)).clear();
    list = next;
    if (gone > 0 && queue != null) {
      queue.track().forgetBefore(departed.get(Math.max(0, departed.size() - SPARED)).number());
    }
  }

  @Nullable MediaSegment departed(long number) {
    return SegmentList.of(departed).byNumber(number);
  }

  void reset() {
    departed.clear();
    list = SegmentList.empty();
  }
}
