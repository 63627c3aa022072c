package dev.segswarm.manifest.internal.dash;

import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.timeline.Timeline;
import dev.segswarm.manifest.internal.timeline.Timescale;
import java.util.List;

/** What reading a piece of an index leads to: more to read, or the segments. */
sealed interface IndexStep permits FileIndex, IndexStep.Cuts {
  /** A file's segments in time and in bytes. There are none if the file has no index. */
  record Cuts(Timeline timeline, Timescale scale, List<Span> ranges) implements IndexStep {
    static final Cuts NONE =
        new Cuts(new Timeline.Builder(0).build(false), new Timescale(1), List.of());
  }
}
