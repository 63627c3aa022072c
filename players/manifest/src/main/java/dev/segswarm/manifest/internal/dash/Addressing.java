package dev.segswarm.manifest.internal.dash;

import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.timeline.Schedule;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** How a Representation's segments are found. */
sealed interface Addressing permits Sequence, SingleFile {
  Schedule schedule();

  SegmentList segments(Instant now);

  @Nullable Resource init();

  /** Whether the BaseURL is itself a file of media. */
  boolean usesBaseFile();
}
